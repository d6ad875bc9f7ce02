/** What `offline` stores, in real tabs: how much, in which formats, and beside the last release. */
/* global db, faults, list, notes */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { it } from "node:test";
import { RELEASE, hasRelease, released } from "../../scripts/released.js";
import { root } from "../../scripts/tools.js";
import { build } from "../support/esbuild.js";
import { open } from "../support/page.js";
import { eventually, rest } from "../support/rest.js";
import { readStorage, writeStorage } from "./stored.js";

const skip = !hasRelease() && "This clone lacks the history that the last release is built from.";
const files = { "/blank": "" };
for (const [name, plugins] of [["new", []], ...(skip ? [] : [["old", [released("marea")]]])]) {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: ["test/sync/storage-app.js"],
    bundle: true,
    minify: true,
    write: false,
    plugins,
  });
  Object.assign(files, {
    [`/${name}.js`]: outputFiles[0].text,
    [`/${name}`]: `<script src="/${name}.js"></script>`,
  });
}

const makeNotes = (count, length = 4) =>
  Array.from({ length: count }, (_, index) => ({
    id: index + 1,
    text: `${index} `.padEnd(length, "tide ").trim(),
  }));
const fixture = (name) => JSON.parse(readFileSync(new URL(name, import.meta.url), "utf8"));

async function setUp(t, rows = makeNotes(2)) {
  const server = await rest(t, { notes: rows }, files);
  const blank = await open(t, `${server.url}blank`);
  async function tab(path = "new") {
    const page = await open(t, server.url + path, { beside: blank });
    await page.until(() => globalThis.db && (list().data || list().error));
    const edit = (id, text) =>
      page.evaluate((id, text) => void db.notes.update(id, { text }), id, text);
    const saved = () => page.until(() => !db.waiting.length && !list().fetching);
    const problems = () =>
      page.evaluate(() => [...db.conflicts, ...db.refused].map(({ id }) => id));
    return Object.assign(page, { edit, saved, unsaved: problems });
  }
  const stored = async () => JSON.stringify(await blank.evaluate(readStorage));
  const hasStored = (text) =>
    eventually(async () => (await stored()).includes(text), `${text} to be stored`);
  const goDown = () => (server.before = () => "drop");
  const comeBack = () => (server.before = undefined);
  return {
    server,
    blank,
    tab,
    stored,
    hasStored,
    goDown,
    comeBack,
    textOf: (id) => server.data().notes[id - 1].text,
  };
}

it("keeps under 100 kB in localStorage after 36 documents of 50 kB are saved", async (t) => {
  const page = await (await setUp(t, makeNotes(36, 50_000))).tab();
  await page.evaluate(() =>
    list().data.forEach(({ id, text }) => db.notes.update(id, { text: `${text}!` })),
  );
  await page.saved();
  assert.ok((await page.evaluate(() => JSON.stringify(localStorage).length)) < 50_000);
});

it("takes two tabs for one user while localStorage is full", async (t) => {
  const { blank, tab, textOf } = await setUp(t);
  await blank.evaluate(() => {
    for (let length = 2 ** 22, count = 0; length >= 1;) {
      try {
        localStorage.setItem(String(count++), "x".repeat(length));
      } catch {
        length /= 2;
      }
    }
  });
  const [first, second] = [await tab(), await tab()];
  const base = await second.evaluate(() => notes(1).data);
  await first.edit(1, "first");
  await second.until(() => notes(1).confirmed.text === "first");
  await second.evaluate((base) => db.notes.update(1, { text: "second" }, { base }).outcome, base);
  assert.deepEqual([await second.unsaved(), textOf(1)], [[], "second"]);
});

it("writes only a part of a long list for an edit, and opens all of it offline", async (t) => {
  const { tab, hasStored, goDown } = await setUp(t, makeNotes(5000, 40));
  const page = await tab();
  await hasStored("4999 tide");
  await page.evaluate(() => {
    const { put } = IDBObjectStore.prototype;
    globalThis.written = 0;
    IDBObjectStore.prototype.put = function (record) {
      globalThis.written += JSON.stringify(record).length;
      return put.call(this, record);
    };
  });
  await page.edit(2500, "changed");
  await page.saved();
  await hasStored('"items":[');
  await hasStored('{"id":2500,"text":"changed"}');
  assert.ok((await page.evaluate(() => globalThis.written)) < 50_000);
  goDown();
  const next = await tab();
  assert.deepEqual(await next.evaluate(() => [list().data.length, notes(2500).data.text]), [
    5000,
    "changed",
  ]);
});

it("leaves a list that opens whole when the page closes in mid-write", async (t) => {
  const { tab, hasStored, goDown } = await setUp(t, makeNotes(5000, 40));
  const page = await tab();
  await hasStored("4999 tide");
  goDown();
  await page.evaluate(() => {
    const { put } = IDBObjectStore.prototype;
    let count = 0;
    // A browser rolls back the transaction of a page that has gone, as this does.
    IDBObjectStore.prototype.put = function (record) {
      if (++count < 10) return put.call(this, record);
      globalThis.isCut = true;
      this.transaction.abort();
      throw new DOMException("Killed.", "AbortError");
    };
    for (const { id } of list().data) notes.receive({ id, text: `pushed ${id}`.padEnd(40) });
  });
  await page.until(() => globalThis.isCut);
  await page.close();
  const texts = await (await tab()).evaluate(() => list().data.map(({ text }) => text));
  assert.deepEqual(
    texts,
    makeNotes(5000, 40).map(({ text }) => text),
  );
});

it("stores the last keystroke of a large text when the page is hidden", async (t) => {
  const { tab, goDown, comeBack, textOf } = await setUp(t, makeNotes(1, 60_000));
  const page = await tab();
  goDown();
  await page.evaluate(() => {
    for (const end of ["a", "ab"])
      db.notes.update(1, { text: notes(1).confirmed.text + end }, { delay: 60_000 });
    dispatchEvent(new Event("pagehide"));
  });
  await page.reload();
  comeBack();
  await eventually(() => textOf(1).endsWith("ab"));
});

it("does not let a tab of the application's old version replace the new one's rows", async (t) => {
  const { tab, hasStored, goDown } = await setUp(t);
  const old = await tab("new?version=1");
  const current = await tab("new?version=2");
  await hasStored('"version":2');
  await current.close();
  await old.edit(1, "old");
  await old.saved();
  await old.close();
  goDown();
  assert.equal(await (await tab("new?version=2")).evaluate(() => list().data?.length), 2);
});

it("stores both rows and edits again when IndexedDB is deleted", async (t) => {
  const { blank, tab, hasStored, goDown } = await setUp(t);
  const page = await tab();
  await hasStored("1 ti");
  goDown();
  await page.edit(1, "waiting");
  await hasStored("waiting");
  await blank.evaluate(async () => {
    for (const name of ["marea-cache", "marea-outbox"])
      await new Promise((resolve) => (indexedDB.deleteDatabase(name).onsuccess = resolve));
  });
  await page.edit(1, "waiting too");
  await hasStored("1 ti");
  await hasStored("waiting too");
});

it("reports damaged records, and goes on with the rest", async (t) => {
  const { blank, tab, textOf } = await setUp(t);
  const record = (uuid, payload, more) => ({
    format: 2,
    uuid,
    key: "notes",
    version: 1,
    page: "gone",
    order: 1,
    once: [],
    props: {},
    action: ["notes.update", payload],
    ...more,
  });
  const whole = { id: 1, fields: { text: "x" }, base: {} };
  await blank.evaluate(writeStorage, {
    localStorage: { 'marea-sync "notes" notes 1': '{ "format": 1, "at": 1 }' },
    databases: {
      "marea-outbox": [
        record("a", null, { refused: { type: 422 } }),
        record("b", whole, { refused: { type: "conflict" } }),
      ],
    },
  });
  const page = await tab();
  await page.edit(1, "works");
  await page.saved();
  assert.deepEqual([await page.unsaved(), textOf(1), page.problems], [[], "works", []]);
  assert.ok(await page.evaluate(() => faults.length));
});

it("opens a long list of cache format 2", async (t) => {
  const { blank, tab, goDown } = await setUp(t);
  goDown();
  await blank.evaluate(writeStorage, fixture("cache-format-2.json"));
  assert.deepEqual(await (await tab()).evaluate(() => list().data), makeNotes(12, 1500));
});

it("knows its own lost write by a note of format 2", async (t) => {
  const { server, blank, tab, textOf } = await setUp(t, [{ id: 1, text: "lost answer" }]);
  await blank.evaluate(writeStorage, fixture("format-2.json"));
  server.before = ({ method }) => method !== "GET" && 503;
  const page = await tab();
  await page.evaluate(() => list().load());
  server.before = undefined;
  await page.saved();
  assert.deepEqual([await page.unsaved(), textOf(1)], [[], "after it"]);
});

it(
  `opens the long list, the waiting edits and the refusal that ${RELEASE} has stored`,
  { skip },
  async (t) => {
    const { server, tab, hasStored, goDown, comeBack, textOf } = await setUp(
      t,
      makeNotes(1000, 40),
    );
    const old = await tab("old");
    server.before = ({ method }) => method !== "GET" && 422;
    await old.edit(3, "refused");
    await old.saved();
    goDown();
    await old.edit(1, "waiting");
    await hasStored("waiting");
    await old.close();
    const page = await tab();
    assert.deepEqual(await page.evaluate(() => [list().data.length, notes(1).data.text]), [
      1000,
      "waiting",
    ]);
    comeBack();
    await page.saved();
    assert.deepEqual([textOf(1), await page.unsaved()], ["waiting", [3]]);
  },
);

for (const closing of ["old", "new"]) {
  it(
    `beside a tab of ${RELEASE}, loses and doubles nothing when the ${closing} one closes`,
    { skip },
    async (t) => {
      const { server, tab, hasStored, goDown, comeBack, textOf } = await setUp(
        t,
        makeNotes(1000, 40),
      );
      const tabs = { old: await tab("old"), new: await tab("new") };
      goDown();
      for (const [index, name] of ["old", "new", "old", "new"].entries()) {
        await tabs[name].edit(1, `edit ${index}`);
        await tabs[name].evaluate((text) => void db.notes.create({ text }), `row ${index}`);
        await hasStored(`row ${index}`);
      }
      await tabs[closing].close();
      comeBack();
      const staying = tabs[closing === "old" ? "new" : "old"];
      await eventually(() => server.data().notes.length >= 1004);
      await staying.saved();
      assert.deepEqual(
        server
          .data()
          .notes.slice(1000)
          .map(({ text }) => text),
        ["row 0", "row 1", "row 2", "row 3"],
      );
      assert.deepEqual([textOf(1), await staying.unsaved()], ["edit 3", []]);
      await hasStored('"text":"row 3","id":1004');
      goDown();
      assert.ok((await (await tab()).evaluate(() => list().data.length)) >= 1000);
    },
  );
}
