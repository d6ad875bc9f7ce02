import assert from "node:assert/strict";
import { it } from "node:test";
import { html } from "marea";
import { renderWithData } from "marea/ssr";
import { storageAtRest } from "../support/demo.js";
import { bundleFor, open, serve } from "../support/page.js";
import { TRAP } from "./app.js";

const script = await bundleFor(`
  import "@lit-labs/ssr-client/lit-element-hydrate-support.js";
  import * as app from "./test/ssr/app.js";
  window.app = app;
`);

async function setUp(t) {
  t.mock.method(console, "error", () => {});
  const markup = await renderWithData(html`<x-notes></x-notes>`);
  const page = await open(
    t,
    await serve(t, { "/": `<!doctype html>${markup}`, "/app.js": script }),
  );
  return {
    page,
    markup,
    dispatch: (action) =>
      page.$eval("x-notes", (element, action) => void element.dispatch(action), action),
    /** Gives whether the server's rows are the ones in the page afterwards. */
    hydrate: () =>
      page.evaluate(async () => {
        const rows = globalThis.$$("x-notes >>> li");
        await import("/app.js");
        await document.querySelector("x-notes").updateComplete;
        return rows.length === 2 && rows.every((row) => row.isConnected);
      }),
  };
}

it("keeps the nodes, asks only for what failed, and then takes an optimistic edit", async (t) => {
  const { page, markup, hydrate, dispatch } = await setUp(t);
  assert.doesNotMatch(markup, /swordfish/);
  assert.equal(await page.text("x-notes >>> li, p"), `first|${TRAP}|skeleton`);
  assert.equal(await page.evaluate(() => document.scripts.length), 1);
  assert.equal(await hydrate(), true);
  await dispatch(["add", "third"]);
  await page.shows("x-notes >>> li, p", `first|${TRAP}|third…|loaded here`);
  const found = await page.evaluate(() => {
    const [date, map, set] = globalThis.app.notes().data.kinds;
    return [globalThis.app.loads, date.getTime(), map.get("$"), set.has(1n)];
  });
  assert.deepEqual([found, page.problems], [[["secret"], 0, { $: "Date" }, true], []]);
});

it("hydrates on a second visit, and then shows what is stored and what waits in the outbox", async (t) => {
  const { page, hydrate, dispatch } = await setUp(t);
  await hydrate();
  await dispatch(["open", true]);
  await dispatch(["add", "third"]);
  await page.shows("x-notes >>> output", "1");
  await storageAtRest(page);
  await page.reload();
  assert.equal(await page.text("x-notes >>> h2, h3, output"), "closed|0");
  assert.equal(await hydrate(), true);
  await page.shows("x-notes >>> h2, h3, li, output", `open|first|${TRAP}|third…|1`);
  assert.deepEqual(
    [await page.evaluate(() => globalThis.app.loads), page.problems],
    [["secret"], []],
  );
});

it("keeps text that was typed before hydration, and hands it to onChange", async (t) => {
  const { page, hydrate } = await setUp(t);
  await page.type("x-notes >>> input", "early");
  await hydrate();
  await page.until(() => document.querySelector("x-notes").model.typed === "early");
  assert.equal(await page.$eval("x-notes >>> input", (input) => input.value), "early");
});

for (const isClonable of [false, true]) {
  const root = isClonable ? "a clonable root" : "a plain root";
  it(`gives a light-DOM child its properties before its model and its Mount, in ${root}`, async (t) => {
    const rendered = await renderWithData(html`<x-outer></x-outer>`);
    const markup = rendered.replaceAll("<template", isClonable ? "$& shadowrootclonable" : "$&");
    const files = { "/": `<!doctype html>${markup}`, "/app.js": script };
    const page = await open(t, await serve(t, files));
    assert.equal(await page.text("x-outer >>> * >>> b"), "7 7|8 8");
    await page.evaluate(async () => void (await import("/app.js")));
    await page.shows("x-outer >>> b", "7 7|8 8");
  });
}
