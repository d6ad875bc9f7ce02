import assert from "node:assert/strict";
import { it } from "node:test";
import { render } from "@lit-labs/ssr";
import { collectResult } from "@lit-labs/ssr/lib/render-result.js";
import { build } from "../support/esbuild.js";
import { Boundary, broadcast, create, html } from "marea";
import { open, serve } from "../support/page.js";
import { effects } from "./ssr-app.js";

const toHtml = (template) => collectResult(render(template));
const words = (markup) =>
  markup
    .replace(/<style>.*?<\/style>|<[^>]*>/gs, "")
    .replace(/\s+/g, " ")
    .trim();

it("renders the skeleton, and starts no effect, async handler or timer", async (t) => {
  const timers = [
    t.mock.method(globalThis, "setTimeout"),
    t.mock.method(globalThis, "setInterval"),
  ];
  const markup = await toHtml(html`<x-user user-id="1" tags='["<b>"]'></x-user>`);
  assert.equal(words(markup), "#1 skeleton true no &lt;b&gt;");
  assert.deepEqual([effects, timers.map((timer) => timer.mock.callCount())], [[], [0, 0]]);
});

it("shares nothing between requests", async () => {
  let heard = 0;
  const stop = broadcast.on("distributed/seen", () => heard++);
  const pages = await Promise.all(
    [1, 2].map((id) => toHtml(html`<x-user user-id=${id}></x-user>`)),
  );
  create
    .store({
      model: {},
      controller: create.controller(() => ({ "distributed/seen": () => void heard++ })),
    })
    .dispose();
  stop();
  assert.deepEqual([pages.map(words), heard], [["#1 skeleton true no", "#2 skeleton true no"], 0]);
});

it("renders the fallback of a view that throws", async (t) => {
  const logged = t.mock.method(console, "error", () => {});
  create.element("x-broken", {
    model: {},
    view: (self) => (self.boundary.is(Boundary.Error) ? "Sorry" : self.model.a.b),
  });
  assert.deepEqual(
    [words(await toHtml(html`<x-broken></x-broken>`)), logged.mock.callCount()],
    ["Sorry", 1],
  );
});

it("hydrates onto the same nodes, and then runs each effect once", async (t) => {
  const contents = `import "@lit-labs/ssr-client/lit-element-hydrate-support.js"; import * as app from "./ssr-app.js"; window.app = app;`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: "test/integration" },
    bundle: true,
    format: "esm",
    conditions: ["development"],
    write: false,
  });
  const body = await toHtml(
    html`<x-user user-id="1" tags='["z"]'></x-user><x-page></x-page><x-light></x-light>`,
  );
  const page = await open(
    t,
    await serve(t, { "/": `<!doctype html>${body}`, "/app.js": outputFiles[0].text }),
  );
  const nested = "x-page >>> x-user";
  const all = [`x-user >>> h2, li`, `${nested} >>> h2, li`];

  await page.evaluate((all) => void (globalThis.before = all.flatMap(globalThis.$$)), all);
  await page.evaluate(() => import("/app.js").then(() => {}));
  await page.shows(all[1], "#2 skeleton true yes|a|b|c");
  await page.evaluate(() => globalThis.answer("Ada"));
  await page.shows(all[0], "#1 Ada false yes|z");
  await page.evaluate((nested) => {
    globalThis
      .$$(nested)[0]
      .dispatch(["edit", (draft) => (draft.tags.reverse(), (draft.suffix = "!"))]);
  }, nested);
  await page.shows(all[1], "#2 Ada false yes|c!|b!|a!");
  await page.shows("x-light > p", "light");

  const after = await page.evaluate((all) => {
    const { $$, before, effects } = globalThis;
    const now = all.flatMap($$);
    return {
      kept: now.map((node) => before.indexOf(node)),
      effects: effects.sort(),
      margin: getComputedStyle(now[0]).marginLeft,
      bound: $$("x-user >>> input")[0].value,
      lightShows: $$("x-light > p")[0].checkVisibility(),
    };
  }, all);
  const once = ["load 1", "load 2", "stream 1", "stream 2"];
  assert.deepEqual(after, {
    kept: [0, 1, 2, 5, 4, 3],
    effects: once,
    margin: "7px",
    bound: "#1",
    lightShows: true,
  });
  assert.deepEqual(page.problems, []);
});
