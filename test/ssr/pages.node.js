/* global app */
import assert from "node:assert/strict";
import { it } from "node:test";
import { html } from "marea";
import { renderWithData } from "marea/ssr";
import { bundleFor, open, serve } from "../support/page.js";
import { server } from "./pages-app.js";

const script = await bundleFor(`
  import "@lit-labs/ssr-client/lit-element-hydrate-support.js";
  import * as app from "./test/ssr/pages-app.js";
  addEventListener("marea-error", ({ detail }) => reportError(detail.error));
  window.app = app;
  window.early?.();
`);
const list = (...rows) => ((server.rows = rows), renderWithData(html`<x-list></x-list>`));

async function show(t, markup, early) {
  const page = await open(
    t,
    await serve(t, { "/": `<!doctype html>${markup}`, "/app.js": script }),
  );
  if (early) await page.evaluate(`window.early = ${early}`);
  await page.evaluate(() => import("/app.js").then(() => {}));
  return page;
}

it("takes the data of a fragment that is inserted later as news", async (t) => {
  const page = await show(t, await list("a"));
  await page.evaluate(
    async (markup) => {
      await document.querySelector("x-list").updateComplete;
      document.body.appendChild(document.createElement("div")).setHTMLUnsafe(markup);
    },
    await list("a", "b"),
  );
  await page.shows("x-list >>> li", "a|b|a|b");
  assert.deepEqual(page.problems, []);
});

it("shows what the host has set before hydration", async (t) => {
  const page = await show(t, await list("5"), () => app.client.setQueryData(["rows"], ["9"]));
  await page.shows("x-list >>> li", "9");
  assert.deepEqual(page.problems, []);
});

it("gives a hydrating parent's children their context and their properties", async (t) => {
  const page = await show(t, await renderWithData(html`<x-parent></x-parent>`));
  await page.shows("x-parent >>> x-themed >>> b, i", "dark");
  await page.shows("x-parent >>> u", "given");
  assert.deepEqual([await page.evaluate(() => app.mounts), page.problems], [["given"], []]);
});

it("gives a child with no shadow root the number that its served parent sets", async (t) => {
  const page = await show(t, await renderWithData(html`<x-numbers></x-numbers>`));
  await page.shows("x-numbers >>> u", "7");
  assert.deepEqual(page.problems, []);
});

it("renders an element's role and label as attributes", async () => {
  const [tag] = /<x-numbers[^>]*>/.exec(await renderWithData(html`<x-numbers></x-numbers>`));
  assert.match(tag, / role="list"/);
  assert.match(tag, / aria-label="Numbers"/);
});

it("hydrates with data that holds the end of a body", async (t) => {
  server.rows = ["<b>mail</b></body>"];
  const page = await show(t, await renderWithData(html`<x-markup></x-markup>`));
  await page.$eval("x-markup", (element) => element.updateComplete);
  assert.deepEqual(await page.evaluate(() => app.client.getQueryData(["rows"])), server.rows);
  assert.deepEqual([await page.text("x-markup >>> b"), page.problems], ["mail", []]);
});

it("waits with hydration while the data's script is half parsed", async (t) => {
  const markup = `<!doctype html><script type="module" async src="/app.js"></script>${await list("a", "b")}`;
  const half = markup.lastIndexOf('"b"');
  let finish;
  const url = await serve(
    t,
    { "/app.js": `${script}\nfetch("/api/ran");` },
    {},
    (request, response) => {
      if (request.url === "/api/ran") return finish(response.end());
      response
        .writeHead(200, { "content-type": "text/html; charset=utf-8" })
        .write(markup.slice(0, half));
      finish = () => response.end(markup.slice(half));
    },
  );
  const page = await open(t, `${url}api/page`);
  await page.$eval("x-list", (element) => element.updateComplete);
  assert.deepEqual([await page.text("x-list >>> li"), page.problems], ["a|b", []]);
});

it("renders a prop that is in the model, which the page can set after hydration", async (t) => {
  const markup = await renderWithData(html`<x-count count="4"></x-count>`);
  assert.match(markup, /<p><!--lit-part-->4/);
  const page = await show(t, markup);
  await page.$eval("x-count", (element) => element.updateComplete.then(() => element.count++));
  await page.shows("x-count[count='5'] >>> p", "5");
  assert.deepEqual(page.problems, []);
});
