/* global db, marea */
import assert from "node:assert/strict";
import { it } from "node:test";
import { bundle } from "../support/manual.js";
import { open } from "../support/page.js";
import { holdWrites, rest } from "../support/rest.js";

const script = await bundle("docs/how-to/react-and-vue/todos.ts", {
  conditions: ["development"],
  alias: { app: "./test/integration/watch-app.js" },
  edit: (code) => `${code}import { start } from "app"; import { client } from "marea/query";
    globalThis.marea = { client }; start({ db, Todos, useMarea });\n`,
});
const PAGE = `<!doctype html><div id="react"></div><div id="vue"></div><x-todos></x-todos>
  <script>addEventListener("marea-error", (event) => event.preventDefault());</script>
  <script type="module" src="/app.js"></script>`;

async function setUp(t) {
  const todos = ["Rope", "Sail"].map((title, index) => ({ id: index + 1, title, done: false }));
  const server = await rest(t, { todos }, { "/": PAGE, "/app.js": script });
  let loadCount = 0;
  server.after = ({ method }) => void (method === "GET" && loadCount++);
  const page = await open(t, server.url);
  const allShow = async (titles) => {
    for (const list of ["#react p", "#vue p", "x-todos >>> p"]) await page.shows(list, titles);
  };
  await allShow("Rope|Sail");
  return { server, page, allShow, loadCount: () => loadCount };
}

it("React, Vue and an element agree after an edit, a refusal, a push and an undo", async (t) => {
  const { server, page, allShow, loadCount } = await setUp(t);
  assert.equal(loadCount(), 1);
  await page.evaluate(() => db.todos.update(1, { title: "Line" }).outcome);
  await allShow("Line|Sail");
  const release = holdWrites(server, () => 422);
  await page.evaluate(() => void db.todos.remove(2));
  await allShow("Line");
  release();
  await allShow("Line|Sail");
  server.before = undefined;
  await page.evaluate(() => db.undo());
  await allShow("Rope|Sail");
  await page.waitForNetworkIdle({ idleTime: 200 });
  await page.evaluate(() => db.todos.rows.receive({ id: 2, title: "Pushed" }));
  await allShow("Rope|Pushed");
  assert.deepEqual(page.problems, []);
});

it("a controlled input of a new row keeps its focus and its caret when the id turns real", async (t) => {
  const { server, page, allShow } = await setUp(t);
  const release = holdWrites(server);
  await page.evaluate(() => void db.todos.create({ title: "ad", done: false }));
  await page.locator("input:nth-of-type(3)").click();
  for (const key of ["End", "ArrowLeft", "b"]) await page.keyboard.press(key);
  release();
  await page.until(() => db.todos.rows(3).data);
  await page.keyboard.press("c");
  await allShow("Rope|Sail|abcd");
});

it("a component goes on following its row while a transition is suspended", async (t) => {
  const { page } = await setUp(t);
  await page.evaluate(() => globalThis.suspend());
  await page.evaluate(() => new Promise(requestAnimationFrame));
  await page.evaluate(() => db.todos.rows.receive({ id: 1, title: "Pushed" }));
  await page.shows("output", "Pushed");
});

it("nothing is followed after unmounting", async (t) => {
  const { page } = await setUp(t);
  const countObservers = () => marea.client.getQueryCache().getAll()[0].getObserversCount();
  assert.ok(await page.evaluate(countObservers));
  await page.evaluate(() => globalThis.unmount());
  await page.until(`!(${countObservers})()`);
});
