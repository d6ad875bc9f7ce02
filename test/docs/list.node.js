/* global $$, faults */
import assert from "node:assert/strict";
import { it } from "node:test";
import { serveExample } from "../support/example.js";
import { eventually, holdWrites } from "../support/rest.js";

const ROWS = "x-rows >>> h2, p";
const field = (row, label) => `x-rows >>> li:nth-child(${row}) [aria-label=${label}]`;
const SAVED = {
  rows: [
    { id: 1, title: "Rope" },
    { id: 2, title: "Chain" },
  ],
  comments: [{ id: 1, rowId: 2, text: "Heavy" }],
};

async function setUp(t) {
  const data = { rows: [SAVED.rows[0]], comments: [] };
  const { server, tab } = await serveExample(
    t,
    "docs/how-to/outbox/list.ts",
    "<x-rows></x-rows>",
    data,
    {
      delay: 30,
    },
  );
  const page = await tab();
  await page.shows(ROWS, "Rope");
  const ended = async (page) => {
    await eventually(() => server.done.length >= 5);
    await page.until(() => !$$("x-rows")[0].running());
    await page.shows(ROWS, "Rope|Chain|Heavy");
    assert.deepEqual(server.data(), SAVED);
    assert.deepEqual(server.done.map(({ method, url }) => `${method} ${url}`).sort(), [
      "DELETE /rows/3",
      "PATCH /rows/2",
      "POST /comments",
      "POST /rows",
      "POST /rows",
    ]);
    assert.doesNotMatch(JSON.stringify(server.asked.map(({ url, body }) => [url, body])), /\d{16}/);
  };
  return { server, page, tab, ended };
}

async function edit(page) {
  await page.type("x-rows >>> [aria-label=Add]", "Anchor\n");
  await page.type(field(2, "Rename"), "Chain\n");
  await page.type(field(2, "Comment"), "Heavy\n");
  await page.type("x-rows >>> [aria-label=Add]", "Buoy\n");
  await page.click("x-rows >>> li:nth-child(3) button");
  await page.shows(ROWS, "Rope|Chain|Heavy");
}

it("optimistic list: a row is edited before its first answer, and keeps its focus and text", async (t) => {
  const { server, page, ended } = await setUp(t);
  const release = holdWrites(server);
  await edit(page);
  await page.type(field(2, "Comment"), "Half a th");
  release();
  await ended(page);
  await page.keyboard.type("ought");
  assert.equal(await page.$eval(field(2, "Comment"), ({ value }) => value), "Half a thought");
  assert.deepEqual([await page.evaluate(() => faults), page.problems], [[], []]);
});

it("optimistic list: the same with the server unreachable, and a reload in between", async (t) => {
  const { server, page, ended } = await setUp(t);
  server.before = () => "drop";
  await edit(page);
  await page.reload();
  await page.shows(ROWS, "Rope|Chain|Heavy");
  server.before = undefined;
  await ended(page);
  assert.deepEqual(await page.evaluate(() => faults), []);
});

it("optimistic list: a refused creation is one fault, whose retry brings all of it back", async (t) => {
  const { server, page } = await setUp(t);
  const release = holdWrites(server, ({ body }) => body.title === "Anchor" && 422);
  await edit(page);
  release();
  await page.shows("x-rows >>> h2, p, [role=alert]", "Rope|Refused. Retry");
  await eventually(() => server.done.length === 2);
  server.before = undefined;
  await page.click("x-rows >>> [role=alert] button");
  await page.shows("x-rows >>> h2, p, [role=alert]", "Rope|Chain|Heavy");
  await page.until(() => !$$("x-rows")[0].running());
  assert.deepEqual([server.data(), await page.evaluate(() => faults)], [SAVED, ["Refused."]]);
});

// For each of the five requests: before the server acts, before it answers, and as the answer lands.
for (const moment of ["before", "after", "landed"]) {
  it(`optimistic list: nothing is lost when the page closes ${moment} at each request in turn`, async (t) => {
    let { server, page, tab, ended } = await setUp(t);
    const release = holdWrites(server);
    await edit(page);
    const met = new Set();
    let turning = Promise.resolve();
    const turn = async () => {
      await page.close();
      page = await tab();
    };
    const cut = ({ key }) => {
      if (!key || met.has(key)) return;
      met.add(key);
      turning = turning.then(turn);
      if (moment !== "landed") return turning.then(() => moment === "before" && "drop");
    };
    Object.assign(server, { before: undefined, [moment === "before" ? moment : "after"]: cut });
    release();
    await eventually(() => server.done.length >= 5 && met.size >= (moment === "before" ? 4 : 5));
    await turning;
    await ended(page);
  });
}
