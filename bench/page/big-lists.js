/** Pushes and saved edits in a long sorted list, with no rows drawn, beside TanStack DB. */
import { createCollection, createLiveQueryCollection } from "@tanstack/db";
import { QueryClient } from "@tanstack/query-core";
import { queryCollectionOptions } from "@tanstack/query-db-collection";

import { create, use } from "marea";
import { makeRows } from "./data.js";
import { atBothSizes } from "./measure.js";
import { VERSIONS } from "./peers.js";

/** Each of these gives a list that is followed as a view follows it, and ways to change its rows. */
async function mareaList(rows, { collection, resource } = VERSIONS.Marea) {
  const client = new QueryClient();
  const list = resource(() => ({ queryKey: ["rows"], queryFn: async () => rows }), {
    client,
    refetch: false,
  });
  const all = collection().in(list, { order: (a, b) => a.id - b.id });
  await list().load();
  const unsubscribe = list().subscribe(() => {});
  return {
    all,
    push: (changes) => changes.forEach(all.receive),
    read: () => list().data,
    dispose() {
      unsubscribe();
      client.clear();
    },
  };
}

/** The handler has what `marea/sync` has built in: one request at a time, retries and a timeout. */
async function withHandler(rows) {
  const app = await mareaList(rows);
  const controller = create.controller(
    ({ actions: { io, pending } }) => ({
      *rename({ id, label }) {
        yield app.all(id).produce((row) => (row.label = pending(label)));
        return app.all(id).confirm(yield* io(async () => ({ id, label })));
      },
    }),
    { all: [use.queue(), use.retry(), use.timeout(30_000)] },
  );
  const store = create.store({ model: {}, controller });
  return { ...app, store, rename: (id, label) => store.dispatch(["rename", { id, label }]) };
}

async function withSync(version, rows, update = async ({ row }) => row) {
  const app = await mareaList(rows, version);
  const db = version.sync({ rows: { rows: app.all, server: { update }, idType: Number } });
  return {
    ...app,
    db,
    store: db.store,
    rename: (id, label) => db.rows.update(id, { label }).outcome,
  };
}

async function tanStackList(rows) {
  const all = createCollection(
    queryCollectionOptions({
      queryClient: new QueryClient(),
      queryKey: ["rows"],
      queryFn: async () => rows,
      getKey: (row) => row.id,
      async onUpdate({ transaction }) {
        all.utils.writeUpdate(await Promise.resolve(transaction.mutations[0].modified));
        return { refetch: false };
      },
    }),
  );
  const list = createLiveQueryCollection((q) => q.from({ row: all }).orderBy(({ row }) => row.id));
  await list.preload();
  list.subscribeChanges(() => {});
  return {
    push: (changes) =>
      all.utils.writeBatch(() => changes.forEach((row) => all.utils.writeUpdate(row))),
    rename: (id, label) => all.update(id, (row) => void (row.label = label)).when("settled"),
    read: () => list.toArray,
    async dispose() {
      await list.cleanup();
      await all.cleanup();
    },
  };
}

const REPEATS = 100;
const countOf = (label, rows) => rows.filter((row) => row.label === label).length;

/** Times `change` on some rows, `REPEATS` times over. The list is read after each, as a view would read it. */
function changing(rowsAtOnce, change) {
  return async (count, makeApp) => {
    const rows = makeRows(count);
    const app = await makeApp(rows);
    let shown;
    async function work() {
      for (let repeat = 1; repeat <= REPEATS; repeat++) {
        const scattered = (_, i) => rows[((i + repeat) * 37) % count].id;
        await change(app, Array.from({ length: rowsAtOnce }, scattered), `change ${repeat}`);
        shown = app.read();
      }
    }
    const holds = () => countOf(`change ${REPEATS}`, shown) === rowsAtOnce;
    return { work, holds, store: app.store, tidy: app.dispose };
  };
}

const push = (app, ids, label) => app.push(ids.map((id) => ({ id, label })));
const save = (app, [id], label) => app.rename(id, label);

/** Times the first 100 answers, while `count` stored edits wait. `edit` makes one of them. */
function answering(edit) {
  return async (count, version) => {
    const { offline, sync } = version;
    const rows = makeRows(5000);
    const app = await mareaList(rows, version);
    const { promise: isAnswering, resolve: startAnswering } = Promise.withResolvers();
    const { promise: hasSent, resolve: onRequest } = Promise.withResolvers();
    let lastId = rows.at(-1).id;
    async function update({ row }) {
      onRequest();
      await isAnswering;
      return row;
    }
    const create = async (request) => ({ ...(await update(request)), id: ++lastId });
    const db = sync(
      { rows: { rows: app.all, server: { create, update }, idType: Number } },
      { storage: offline({ key: crypto.randomUUID(), version: 1, include: () => false }) },
    );
    await db.ready;
    const edits = rows.slice(0, count).map((row) => edit(db, row));
    await hasSent;
    let waiting;
    async function work() {
      startAnswering();
      await edits[99].outcome;
      waiting = db.waiting.length;
    }
    async function tidy() {
      await db.end();
      app.dispose();
    }
    return { work, holds: () => waiting === count - 100, tidy };
  };
}

export const PEERS = {
  Marea: withHandler,
  "marea/sync": (rows) => withSync(VERSIONS.Marea, rows),
  "Released sync": (rows) => withSync(VERSIONS.Released, rows),
  "TanStack DB": tanStackList,
};

export const BIG_LISTS = {
  "100 pushes into N rows": [1000, changing(1, push)],
  "100 bursts of 500 pushes into N rows": [1000, changing(500, push)],
  "100 saved edits in N rows": [1000, changing(1, save)],
  "N edits join the line of marea/sync": [
    100,
    async (count, version) => {
      const rows = makeRows(1000);
      const { db, rename, read, dispose } = await withSync(
        version,
        rows,
        () => new Promise(() => {}),
      );
      const work = () => rows.slice(0, count).forEach(({ id }) => rename(id, "changed"));
      return {
        store: db.store,
        work,
        holds: () => countOf("changed", read()) === count,
        tidy() {
          // While the edits wait, the page would ask before it reloads for the next benchmark.
          db.detach();
          dispose();
        },
      };
    },
    1000,
    VERSIONS,
  ],
  "100 answers among N stored updates": [
    500,
    answering((db, { id }) => db.rows.update(id, { label: "changed" })),
    5000,
    VERSIONS,
  ],
  "100 answers among N stored creations": [
    500,
    answering((db, { label }) => db.rows.create({ label })),
    5000,
    VERSIONS,
  ],
};

export const bigList = (name) =>
  atBothSizes(name, BIG_LISTS[name], BIG_LISTS[name][3] ?? PEERS, 11, 2);
