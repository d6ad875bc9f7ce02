/* global app, faults, textOf */
import assert from "node:assert/strict";
import { it } from "node:test";
import { serveExample } from "../support/example.js";
import { eventually, holdWrites } from "../support/rest.js";

const screen = (page) =>
  page.evaluate(() =>
    ["[aria-label=open] li", "[aria-label=closed] li", "h2"]
      .map((part) => textOf(`x-tracker >>> ${part}`))
      .join(" / "),
  );
const shows = (page, expected) =>
  eventually(async () => (await screen(page)) === expected, expected);

async function setUp(t) {
  const issues = [
    { id: 1, title: "Rope", status: "open" },
    { id: 2, title: "Sail", status: "closed" },
  ];
  const { server, tab } = await serveExample(
    t,
    "docs/how-to/handlers/tracker.ts",
    "<x-tracker></x-tracker>",
    { issues },
    { delay: 20 },
  );
  const page = await tab();
  await shows(page, "Rope / Sail / ");
  return { server, page };
}

/** Adds a row, opens, renames and closes it, with no answer yet. From then on `frames` has each screen. */
async function edit(page) {
  await page.evaluate(() => void app.tracker.bound.add("Anchor"));
  assert.equal(await screen(page), "Anchor|Rope / Sail / ");
  await page.click("x-tracker >>> button");
  assert.equal(await screen(page), "Anchor|Rope / Sail / New Anchor: open");
  const change = (fields) =>
    page.evaluate(
      (fields) =>
        void app.tracker.bound.change({
          id: document.querySelector("x-tracker").model.open,
          ...fields,
        }),
      fields,
    );
  await change({ title: "Chain" });
  assert.equal(await screen(page), "Chain|Rope / Sail / New Chain: open");
  await change({ status: "closed" });
  assert.equal(await screen(page), "Rope / Chain|Sail / New Chain: closed");
  await page.evaluate(() => {
    globalThis.seen = new Set();
    const note = () => globalThis.seen.add(textOf("x-tracker >>> ul, h2"));
    const options = { subtree: true, childList: true, characterData: true };
    new MutationObserver(note).observe(document.querySelector("x-tracker").shadowRoot, options);
  });
}
const frames = async (page) => {
  await page.evaluate(() => app.tracker.settled());
  await page.waitForNetworkIdle({ idleTime: 100 });
  return page.evaluate(() => [...globalThis.seen]);
};

it("collections: a row that has no id yet is right in every place, at every step", async (t) => {
  const { server, page } = await setUp(t);
  const release = holdWrites(server);
  await edit(page);
  release();
  assert.deepEqual(await frames(page), ["Rope|ChainSail|#3 Chain: closed"]);
  assert.deepEqual(server.data().issues[2], { id: 3, title: "Chain", status: "closed" });
  assert.deepEqual([await page.evaluate(() => faults), page.problems], [[], []]);
});

it("collections: a refusal takes the row back in all places together", async (t) => {
  const { server, page } = await setUp(t);
  const release = holdWrites(server, () => 422);
  await edit(page);
  release();
  assert.deepEqual(
    [await frames(page), await page.evaluate(() => faults), server.asked.length],
    [["Rope|Sail"], ["Refused."], 1],
  );
});

it("collections: another client's change shows within one load, while writes never stop", async (t) => {
  const { server, page } = await setUp(t);
  let loads = 0;
  server.before = ({ method }) => void (method === "GET" && loads++);
  await page.evaluate(() => {
    setInterval(() => app.tracker.bound.change({ id: 1, status: "open" }), 10);
  });
  await eventually(() => server.done.length > 3);
  const init = {
    method: "PATCH",
    headers: { "content-type": "application/json" },
    body: '{ "title": "Theirs" }',
  };
  await fetch(`${server.url}issues/1`, init);
  await page.evaluate(() => app.list("open").invalidate());
  await shows(page, "Theirs / Sail / ");
  assert.deepEqual([loads, await page.evaluate(() => app.tracker.running())], [1, true]);
});
