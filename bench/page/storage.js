/** What `offline` writes and how long it takes, beside the last release and TanStack DB's offline add-on. */

import { startOfflineExecutor } from "@tanstack/offline-transactions";
import { QueryClient } from "@tanstack/query-core";
import { createCollection } from "db-of-add-on";
import { makeRows } from "./data.js";
import { atBothSizes, check, interleave } from "./measure.js";
import { VERSIONS } from "./peers.js";

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
/** Longer than any wait of Marea's before it stores something. */
const REST_MS = 1200;

/** A stored list that is followed as a view follows it. The server keeps its rows in `saved`. */
async function openApp(
  { collection, offline, resource, sync },
  saved,
  { key = crypto.randomUUID(), before, parallel, isReachable = true } = {},
) {
  const client = new QueryClient({ defaultOptions: { queries: { staleTime: Infinity } } });
  const load = async () => (isReachable ? structuredClone(saved) : new Promise(() => {}));
  const list = resource(() => ({ queryKey: ["rows"], queryFn: load }), { client });
  const rows = collection().in(list);
  async function update({ id, fields }) {
    await before?.();
    return { ...Object.assign(saved[id - saved[0].id], fields) };
  }
  const db = sync(
    { rows: { rows, server: { update }, idType: Number } },
    { storage: offline({ key, version: 1, client }), ...(parallel && { parallel }) },
  );
  await db.ready;
  if (isReachable) await list().load();
  const stop = list().subscribe(() => {});
  return {
    db,
    rows,
    list,
    key,
    close: () => (stop(), db.detach(), client.clear()),
    end: () => (stop(), db.end()),
  };
}

/** The kB that `work` gives to IndexedDB and `localStorage`, counted as JSON. */
async function written(work) {
  let length = 0;
  const targets = [
    [IDBObjectStore.prototype, "put"],
    [IDBObjectStore.prototype, "add"],
    [Storage.prototype, "setItem"],
  ];
  const originals = targets.map(([owner, name]) => owner[name]);
  await sleep(REST_MS);
  targets.forEach(([owner, name], index) => {
    owner[name] = function (...args) {
      length += JSON.stringify(args).length;
      return originals[index].apply(this, args);
    };
  });
  await work();
  await sleep(REST_MS);
  targets.forEach(([owner, name], index) => (owner[name] = originals[index]));
  return length / 1000;
}

const edit = ({ db }, [, { id }]) => db.rows.update(id, { label: "changed" }).outcome;
const push = ({ rows }, [, { id }]) => rows.receive({ id, label: "pushed" });

async function typeInLongText({ db }, [{ id, label }]) {
  let last;
  for (let key = 1; key <= 50; key++) {
    last = db.rows.update(id, { label: label + "x".repeat(key) }, { delay: 400 });
    await sleep(100);
  }
  await last.outcome;
}

const WRITES = {
  "A saved edit and its refetch, in 5,000 rows": [() => makeRows(5000), edit],
  "The same in 50,000 rows": [() => makeRows(50_000), edit],
  "A push, in 5,000 rows": [() => makeRows(5000), push],
  "A push, in 50,000 rows": [() => makeRows(50_000), push],
  "1,000 edits are made and sent, in 1,000 rows": [
    () => makeRows(1000),
    ({ db }, saved) =>
      Promise.all(saved.map(({ id }) => db.rows.update(id, { label: "changed" }).outcome)),
  ],
  "50 keystrokes in a text of 200 kB": [
    () => [{ id: 1, label: "tide ".repeat(40_000) }],
    typeInLongText,
  ],
};

export async function bytesWritten() {
  const results = [];
  for (const [name, [makeSaved, work]] of Object.entries(WRITES)) {
    const sizes = [];
    for (const version of Object.values(VERSIONS)) {
      const saved = makeSaved();
      const app = await openApp(version, saved);
      sizes.push(await written(() => work(app, saved)));
      check(!app.db.waiting.length && !app.db.refused.length, name);
      await app.end();
    }
    results.push([name, ...sizes]);
  }
  return results;
}

/** Resolves when what has been given to IndexedDB is written. */
async function cacheAtRest() {
  await sleep(0);
  const resultOf = (request) =>
    new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const database = await resultOf(indexedDB.open("marea-cache"));
  await resultOf(database.transaction("entries").objectStore("entries").get("none"));
  database.close();
}

export const STORED = {
  "A push is stored, in N rows": [
    5000,
    async (count, version) => {
      const saved = makeRows(count);
      const app = await openApp(version, saved);
      await sleep(300);
      await cacheAtRest();
      async function work() {
        push(app, saved);
        await cacheAtRest();
      }
      return { work, holds: () => app.list().data[1].label === "pushed", tidy: app.end };
    },
  ],
  "An offline start with N rows": [
    5000,
    async (count, version) => {
      const first = await openApp(version, makeRows(count));
      await sleep(300);
      await cacheAtRest();
      first.close();
      let app;
      let rows;
      async function work() {
        app = await openApp(version, [], { key: first.key, isReachable: false });
        rows = app.list().data;
      }
      return { work, holds: () => rows?.length === count, tidy: () => app.end() };
    },
  ],
  "N edits are made while a view reads db.waiting": [
    500,
    async (count, version) => {
      const saved = makeRows(5000);
      const app = await openApp(version, saved, { before: () => new Promise(() => {}) });
      let waiting;
      function work() {
        for (const { id } of saved.slice(0, count)) {
          app.db.rows.update(id, { label: "changed" });
          waiting = app.db.waiting.length;
        }
      }
      return { work, holds: () => waiting === count, tidy: app.end };
    },
  ],
};

export const stored = (name) => atBothSizes(name, STORED[name], VERSIONS, 9, 1);

const EDIT_COUNT = 500;
const REQUEST_MS = 100;

async function sendWithMarea(parallel) {
  const saved = makeRows(EDIT_COUNT);
  const app = await openApp(VERSIONS.Marea, saved, { parallel, before: () => sleep(REQUEST_MS) });
  const start = performance.now();
  await Promise.all(saved.map(({ id }) => app.db.rows.update(id, { label: "changed" }).outcome));
  const elapsed = performance.now() - start;
  check(
    saved.every(({ label }) => label === "changed"),
    "sending",
  );
  await app.end();
  return [elapsed];
}

async function sendWithTanStack() {
  const saved = makeRows(EDIT_COUNT);
  let source;
  function receive(type, values) {
    source.begin();
    for (const value of values) source.write({ type, value });
    source.commit();
  }
  function sync(given) {
    source = given;
    receive("insert", saved);
    source.markReady();
  }
  const rows = createCollection({ id: "rows", getKey: (row) => row.id, sync: { sync } });
  await rows.preload();
  const { promise: isDone, resolve: onDone } = Promise.withResolvers();
  let savedCount = 0;
  async function save({ transaction }) {
    await sleep(REQUEST_MS);
    receive("update", [transaction.mutations[0].modified]);
    if (++savedCount === EDIT_COUNT) onDone();
  }
  const executor = startOfflineExecutor({ collections: { rows }, mutationFns: { save } });
  await executor.waitForInit();
  check(executor.isOfflineEnabled, "the peer's storage");
  const change = executor.createOfflineAction({
    mutationFnName: "save",
    onMutate: (id) => rows.update(id, (row) => void (row.label = "changed")),
  });
  const start = performance.now();
  for (const { id } of saved) change(id);
  await isDone;
  const elapsed = performance.now() - start;
  executor.dispose();
  return [elapsed];
}

export const parallel = () =>
  interleave(
    {
      "Marea, parallel: 6": () => sendWithMarea(6),
      "Marea, one at a time": () => sendWithMarea(1),
      "TanStack DB": sendWithTanStack,
    },
    1,
    0,
  );
