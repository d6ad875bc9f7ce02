/** Does what each page of Learn tells its reader to do, against an unchanged json-server. */
/* global $$ */
import assert from "node:assert/strict";
import { it } from "node:test";
import { serveExample } from "../support/example.js";
import { blockAfter, examples } from "../support/manual.js";
import { eventually, holdWrites } from "../support/rest.js";

const DATA = {
  ...JSON.parse(blockAfter("docs/learn/optimistic-updates.md", "db.json", "json")),
  steps: [],
};

async function follow(t, name, part = "learn") {
  const files = {
    "/service-worker.js": blockAfter("docs/learn/offline.md", "service-worker.js", "js"),
  };
  const { server, tab } = await serveExample(
    t,
    `docs/${part}/${name}/main.ts`,
    "<x-todos></x-todos>",
    DATA,
    { files },
  );
  return { server, page: await tab() };
}

const inRow = (number, selector) => `x-todos >>> p:nth-of-type(${number}) ${selector}`;
const showsTitles = (page, expected) =>
  page.until(
    (expected) => `${$$("x-todos >>> [aria-label=Title]").map(({ value }) => value)}` === expected,
    expected,
  );

it("the first element ticks a to-do", async (t) => {
  const { page } = await follow(t, "first-element");
  await page.click(inRow(2, "button"));
  await page.shows("x-todos >>> p", "☐ Water the plants|☑ Mend the gate");
});

it("the refused tick goes, and the other two stay", async (t) => {
  const { server, page } = await follow(t, "optimistic-updates");
  const release = holdWrites(server);
  for (const number of [3, 1, 2]) await page.click(inRow(number, "button"));
  await page.shows(
    "x-todos >>> p",
    "☑ Water the plants Saving…|☑ Mend the gate Saving…|☑ File the taxes Saving…",
  );
  release();
  await page.shows("x-todos >>> p", "☑ Water the plants|☑ Mend the gate|☐ File the taxes");
  assert.match(await page.text("x-todos >>> [role=alert]"), /404/);
});

it("a ticked to-do moves to the other list, and back if that fails", async (t) => {
  const { server, page } = await follow(t, "resources", "how-to");
  await page.shows("x-todos >>> section", "Open Water the plants Mend the gate|Done");
  const release = holdWrites(server, () => "drop");
  await page.click("x-todos >>> button");
  await page.shows("x-todos >>> section", "Open Mend the gate|Done Water the plants Saving…");
  release();
  await page.shows("x-todos >>> section", "Open Water the plants Mend the gate|Done");
});

it("an application of under 40 lines creates, renames as you type, removes and undoes", async (t) => {
  assert.ok(examples["docs/learn/sync/main.ts"].trim().split("\n").length < 40);
  const { server, page } = await follow(t, "sync");
  await showsTitles(page, "Water the plants,Mend the gate");
  const release = holdWrites(server);
  await page.type("x-todos >>> [name=title]", "Sail\n");
  await page.click(inRow(3, "[aria-label=Title]"));
  await page.keyboard.press("End");
  await page.keyboard.type(" home");
  await page.click(inRow(1, "button"));
  await showsTitles(page, "Mend the gate,Sail home");
  release();
  await eventually(() => server.done.length === 3);
  await page.click("x-todos >>> p + button");
  await eventually(() => server.done.length === 4);
  assert.deepEqual(
    server.done.map(({ method, url }) => `${method} ${url}`),
    ["POST /todos", "PATCH /todos/3", "DELETE /todos/1", "POST /todos"],
  );
  await showsTitles(page, "Mend the gate,Sail home,Water the plants");
  assert.deepEqual(page.problems, []);
});

it("a new to-do takes a step at once, and its removal takes the step along", async (t) => {
  const { server, page } = await follow(t, "children");
  await page.shows("x-todos >>> h2", "Water the plants|Mend the gate");
  const release = holdWrites(server);
  await page.type("x-todos >>> [aria-label='New to-do']", "Sail\n");
  await page.type("x-todos >>> section:nth-of-type(3) [name=text]", "Cast off\n");
  await page.exists("x-todos >>> section:nth-of-type(3) li");
  release();
  await eventually(() => server.data().steps.length);
  assert.deepEqual(server.data().steps, [{ id: 1, todoId: 3, text: "Cast off" }]);

  await page.click("x-todos >>> section:nth-of-type(3) button");
  await page.click("x-todos >>> section + button");
  await page.exists("x-todos >>> section:nth-of-type(3) li");
  await page.click("x-todos >>> section:nth-of-type(3) button");
  await eventually(() => !server.data().steps.length);
  assert.deepEqual([server.done.length, page.problems], [3, []]);
});

it("the finished application reloads with no server, and saves its edits later", async (t) => {
  const { server, page } = await follow(t, "offline");
  await page.evaluate(() => navigator.serviceWorker.ready);
  await page.reload();
  await showsTitles(page, "Water the plants,Mend the gate");
  server.isDown = true;
  await page.type("x-todos >>> [name=title]", "Sail\n");
  await page.click(inRow(1, "[type=checkbox]"));
  await page.reload();
  await showsTitles(page, "Water the plants,Mend the gate,Sail");
  assert.match(await page.text("x-todos >>> [role=status]"), /^2 waiting/);
  server.isDown = false;
  await page.shows("x-todos >>> [role=status]", "0 waiting (idle)");
  assert.deepEqual(
    server.data().todos.map(({ title, done }) => [title, done]),
    [
      ["Water the plants", true],
      ["Mend the gate", false],
      ["Sail", false],
    ],
  );
});
