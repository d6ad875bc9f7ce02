/** Each scenario runs twice, against a server that fails and with the inspector's failure, and must end the same. */
/* global $$, saveTwo, load, rename */
import assert from "node:assert/strict";
import { it } from "node:test";
import { setTimeout as wait } from "node:timers/promises";
import { bundleFor, open } from "../support/page.js";
import { rest } from "../support/rest.js";

const files = {
  "/": '<!doctype html><script type="module" src="/app.js"></script>',
  "/app.js": await bundleFor('import "./test/inspector/failures-app.js";'),
};

async function setUp(t) {
  const server = await rest(t, { edits: [], notes: [{ id: 1, text: "old" }] }, files);
  const real = await open(t, server.url);
  const inspected = await open(t, `${server.url}?inspect`);
  async function set(name, value) {
    const selector = `marea-inspector >>> [name=${name}]`;
    await inspected.exists(selector);
    if (value) await inspected.select(selector, value);
    else await inspected.evaluate((selector) => $$(selector)[0].click(), selector);
  }
  /** What the page saw, and how many writes the server carried out. */
  async function play(page, scenario, argument) {
    const before = server.done.length;
    const seen = await page.evaluate(scenario, argument);
    return { seen, saved: server.done.length - before };
  }
  function failOnce(fault) {
    server.before = ({ method }) => {
      if (method === "GET") return undefined;
      server.before = undefined;
      return fault;
    };
  }
  return { server, real, inspected, set, play, failOnce };
}

const FAULTS = { 422: 422, 401: 401, 503: 503, lost: "lose" };
const saving = (wrapper) => saveTwo(wrapper);

for (const wrapper of ["retry", "timeout", "queue", "outbox"]) {
  it(`the inspector's failures end as a real server's do, under ${wrapper}`, async (t) => {
    const { server, real, inspected, set, play, failOnce } = await setUp(t);
    const smooth = await play(real, saving, wrapper);
    const all = [];
    for (const [failure, fault] of Object.entries(FAULTS)) {
      failOnce(fault);
      const expected = await play(real, saving, wrapper);
      await set("failure", failure);
      assert.deepEqual(await play(inspected, saving, wrapper), expected, failure);
      all.push(expected);
    }
    // Only `use.retry` hides every failure that happens once.
    assert.equal(
      all.every(({ seen }) => `${seen}` === `${smooth.seen}`),
      wrapper === "retry",
    );

    server.after = () => wait(500);
    const slow = await play(real, saving, wrapper);
    server.after = undefined;
    await set("delay", "500");
    assert.deepEqual(await play(inspected, saving, wrapper), slow, "delay");
    assert.equal(slow.seen[0], wrapper === "timeout" ? "failed timedout" : "done");
  });

  it(`going offline during a request ends as a cut connection does, under ${wrapper}`, async (t) => {
    const { server, real, inspected, play, failOnce } = await setUp(t);
    failOnce("lose");
    const expected = await play(real, saving, wrapper);
    server.after = async () => {
      server.after = undefined;
      await inspected.evaluate(() => {
        const [box] = $$("marea-inspector >>> [name=isOffline]");
        box.click();
        box.click();
      });
    };
    await inspected.exists("marea-inspector >>> [name=isOffline]");
    assert.deepEqual(await play(inspected, saving, wrapper), expected);
  });
}

it("a failing load ends as a real one does", async (t) => {
  const { server, real, inspected, set } = await setUp(t);
  await set("failsLoads");
  const simulated = await inspected.evaluate(() => load());
  server.before = () => 503;
  assert.deepEqual(
    [simulated, await real.evaluate(() => load())],
    [
      ["error", 503],
      ["error", 503],
    ],
  );
});

it("an edit of marea/sync ends as it does with a real failure", async (t) => {
  const { real, inspected, set, play, failOnce } = await setUp(t);
  const renaming = async (text) => (await rename(text)).slice(0, -1);
  for (const [failure, fault] of Object.entries(FAULTS)) {
    failOnce(fault);
    const expected = await play(real, renaming, `real ${failure}`);
    await set("failure", failure);
    assert.deepEqual(await play(inspected, renaming, `simulated ${failure}`), expected, failure);
  }
});

it("a colleague saves first, and the inspector lists the conflict", async (t) => {
  const { server, inspected, set } = await setUp(t);
  await set("failure", "conflict");
  const theirs = "old (by a colleague)";
  assert.deepEqual(await inspected.evaluate(() => rename("mine")), [
    "failed errored conflict",
    theirs,
  ]);
  await inspected.shows("marea-inspector >>> .trace b", "notes.update");
  await inspected.click("marea-inspector >>> .tab:nth-of-type(3)");
  await inspected.shows(
    "marea-inspector >>> .detail dd:first-of-type",
    `text: mine "mine", theirs "${theirs}"`,
  );
  await inspected.evaluate(
    async () => void (await globalThis.db.conflicts[0].resolve("mine").outcome),
  );
  assert.equal(server.data().notes[0].text, "mine");
});
