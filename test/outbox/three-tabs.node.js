/* global store, box, list, textOf */
import assert from "node:assert/strict";
import { it } from "node:test";
import { bundleFor, open } from "../support/page.js";
import { eventually, rest, seeded } from "../support/rest.js";

const files = {
  "/": '<!doctype html><script type="module" src="/app.js"></script><x-edits></x-edits>',
  "/app.js": await bundleFor('import "./test/outbox/three-app.js";'),
  "/blank": "",
};

async function setUp(t) {
  const server = await rest(t, { edits: [] }, files, { delay: 5 });
  const beside = await open(t, `${server.url}blank`);
  const tab = async () => {
    const page = await open(t, server.url, { beside });
    await page.evaluate(() => box.ready);
    return Object.assign(page, { session: await page.createCDPSession() });
  };
  return { server, tab };
}

const add = (page, edit) => page.evaluate((edit) => void store.bound.add(edit), edit);
const numbers = (edits) => edits.map(({ n }) => n);

/** Stops the page's thread. Unlike the browser's own freezing, this gives no warning and keeps its locks. */
async function freeze(page) {
  await page.session.send("Debugger.enable");
  await page.session.send("Debugger.pause");
  page.isFrozen = true;
}
/** In a page: keeps a transaction open until the page has been frozen and thawed. */
async function blockDatabase() {
  const opening = indexedDB.open("marea-outbox");
  await new Promise((resolve) => (opening.onsuccess = resolve));
  const table = opening.result.transaction("actions", "readwrite").objectStore("actions");
  const until = Date.now() + 3000;
  const keepBusy = () => Date.now() < until && (table.count().onsuccess = keepBusy);
  keepBusy();
}

const thaw = async (page) =>
  void (await page.session.send("Debugger.disable"), (page.isFrozen = false));

for (const seed of [1, 2]) {
  it(`three tabs send each edit once and in its lane's order, through all faults, with seed ${seed}`, async (t) => {
    const { server, tab } = await setUp(t);
    const random = seeded(seed);
    const pick = (list) => list[Math.floor(random() * list.length)];
    const [tabs, made, lost] = [[await tab(), await tab(), await tab()], [], new Set()];
    let isDown = false;
    server.before = ({ body }) => {
      if (isDown) return "drop";
      if (body.fate === "lose") return !lost.has(body.n) && lost.add(body.n) && "lose";
      return body.fate;
    };

    for (let step = 0; step < 80; step++) {
      const index = pick([0, 1, 2]);
      const page = tabs[index];
      const kind = pick([...Array(7).fill("edit"), "outage", "close", "freeze", "leave"]);
      if (kind === "outage") isDown = !isDown;
      else if (page.isFrozen) await thaw(page);
      else if (kind === "freeze") await freeze(page);
      else if (kind === "close") {
        await page.close();
        tabs[index] = await tab();
      } else if (kind === "leave") {
        await page.goto(`${server.url}blank`);
        await page.evaluate(() => void setTimeout(() => history.back()));
        await eventually(() => page.evaluate(() => !!globalThis.box).catch(() => false));
      } else {
        made.push({
          n: made.length,
          lane: pick(["a", "b"]),
          fate: pick([0, 0, 0, 0, "lose", 422]),
        });
        await add(page, made.at(-1));
      }
    }

    isDown = false;
    for (const page of tabs) if (page.isFrozen) await thaw(page);
    const [saved, refused] = [
      made.filter(({ fate }) => fate !== 422),
      made.filter(({ fate }) => fate === 422),
    ];
    await eventually(() => server.done.length >= saved.length);
    const state = (page) =>
      page.evaluate(() => [
        box.items.length,
        list().fetching,
        textOf("li"),
        box.refused.map(({ action }) => action[1].n),
      ]);
    const expected = () => [0, false, numbers(server.data().edits).join("|"), numbers(refused)];
    for (const page of tabs) {
      // TanStack tries a load again only in a tab that is shown.
      await page.bringToFront();
      await eventually(async () => String(await state(page)) === String(expected())).catch(
        () => {},
      );
      assert.deepEqual([await state(page), page.problems], [expected(), []]);
    }
    for (const name of "ab") {
      const inLane = (edits) => numbers(edits.filter(({ lane }) => lane === name));
      assert.deepEqual(inLane(server.data().edits), inLane(saved));
    }
  });
}

for (const [fate, stop] of [
  ["stays open", () => {}],
  ["closes", (page) => page.close()],
  ["is frozen", freeze],
  ["is frozen in a transaction", (page) => page.evaluate(blockDatabase).then(() => freeze(page))],
  [
    "crashes",
    (page) =>
      new Promise((crashed) =>
        page
          .once("error", crashed)
          .session.send("Page.crash")
          .catch(() => {}),
      ),
  ],
]) {
  it(`the newer of two tabs' edits reaches the server last, when the older tab ${fate}`, async (t) => {
    const { server, tab } = await setUp(t);
    const [older, newer] = [await tab(), await tab()];
    server.before = () => "drop";
    await add(older, { n: 1 });
    await eventually(() => server.asked.length);
    await add(newer, { n: 2 });
    await newer.shows("li", "1|2");
    await stop(older);
    server.before = undefined;
    await newer.until(() => !box.items.length);
    if (older.isFrozen) await thaw(older).then(() => older.until(() => !box.items.length));
    assert.deepEqual(numbers(server.data().edits), [1, 2]);
  });
}

/** Follows a link. The function that it returns goes Back, to the very same page from the back/forward cache. */
async function leave(page, server) {
  await page.bringToFront();
  await page.evaluate(() => (globalThis.isSamePage = true));
  await page.goto(`${server.url}blank`);
  return async () => {
    await page.goBack();
    assert.equal(await page.evaluate(() => globalThis.isSamePage), true);
  };
}

it("a tab that comes Back sends its next edit, after another tab's edit was refused meanwhile", async (t) => {
  const { server, tab } = await setUp(t);
  const [staying, leaving] = [await tab(), await tab()];
  server.before = ({ method }) => method === "POST" && 503;
  for (const n of [1, 2]) await add(staying, { n });
  await leaving.shows("li", "1|2");
  // A message to a page that is in the back/forward cache would evict it, unless it has closed its channels.
  const comeBack = await leave(leaving, server);
  server.before = ({ body }) => body.n === 2 && 422;
  await staying.until(() => box.refused.length === 1);
  await comeBack();
  await add(leaving, { n: 3 });
  await leaving.until(() => !box.items.length);
  assert.deepEqual(numbers(server.data().edits), [1, 3]);
});

const ABSENCES = {
  "is stopped": (page) => freeze(page).then(() => () => thaw(page)),
  "is in the back/forward cache": leave,
};

for (const [absence, goAway] of Object.entries(ABSENCES)) {
  it(`a creation is done, and shows once, when another tab finishes it while its own tab ${absence}`, async (t) => {
    const { server, tab } = await setUp(t);
    const [other, own] = [await tab(), await tab()];
    server.before = ({ method }) => method === "POST" && 503;
    await own.evaluate(
      () => void store.bound.add({ n: 1 }).then(({ status }) => (globalThis.ended = status)),
    );
    await eventually(() => server.asked.length);
    await other.shows("li", "1");
    const comeBack = await goAway(own, server);
    server.before = undefined;
    await other.until(() => !box.items.length);
    await comeBack();
    await own.until(() => globalThis.ended);
    assert.deepEqual(await own.evaluate(() => [globalThis.ended, list().data]), [
      "done",
      [{ id: 1, n: 1 }],
    ]);
    assert.equal(server.done.length, 1);
  });
}
