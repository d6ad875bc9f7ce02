/** Invoices with five lines each, beside TanStack DB's live queries. One list, one invoice and its lines are read after each edit. */
import { BasicIndex, createCollection, createLiveQueryCollection, eq } from "@tanstack/db";
import { QueryClient } from "@tanstack/query-core";
import { queryCollectionOptions } from "@tanstack/query-db-collection";
import { html } from "lit";
import { create, each, watch } from "marea";
import { bind } from "marea/forms";
import { collection } from "marea/query";
import { sync } from "marea/sync";
import { atBothSizes, pause } from "./measure.js";

const LINES_EACH = 5;
const REPEATS = 20;
const OPEN_ID = 1;

function makeData(count) {
  const invoices = Array.from({ length: count }, (_, index) => ({
    id: index + 1,
    title: `invoice ${index}`,
  }));
  const lines = Array.from({ length: count * LINES_EACH }, (_, index) => ({
    id: index + 1,
    invoice: (index % count) + 1,
    price: 1,
  }));
  return { invoices, lines };
}

/** Both peers have all rows loaded, get an answer at once, and load nothing again. */
async function withMarea({ invoices, lines }) {
  const client = new QueryClient({ defaultOptions: { queries: { staleTime: Infinity } } });
  let lastId = lines.length;
  const table = (rows) => ({
    rows: collection(),
    idType: Number,
    cache: { client, refetch: false },
    server: {
      list: async () => rows,
      read: async ({ id }) => rows[id - 1],
      create: async ({ fields }) => ({ ...fields, id: ++lastId }),
      update: async ({ row }) => row,
      remove: async () => {},
    },
  });
  const db = sync({
    invoices: table(invoices),
    lines: { ...table(lines), refs: { invoice: { table: "invoices", cascade: true } } },
  });
  const entries = () => [
    db.invoices.list({ order: "-id" }),
    db.invoices.get(OPEN_ID),
    db.lines.list({ where: { invoice: OPEN_ID }, order: "id" }),
  ];
  await Promise.all([db.lines.list(), ...entries()].map((entry) => entry.load()));
  const screen = watch(() => entries().map(({ data }) => data));
  const stop = screen.subscribe(() => {});
  return {
    db,
    read: screen.get,
    editLine: (price) => db.lines.update(1, { price }).outcome,
    addLine: () => db.lines.create({ invoice: OPEN_ID, price: 1 }).outcome,
    removeInvoice: (id) => db.invoices.remove(id).outcome,
    dispose() {
      stop();
      db.detach();
      client.clear();
    },
  };
}

async function withTanStack(data) {
  const queryClient = new QueryClient();
  let lastId = data.lines.length;
  function table(name) {
    const saving =
      (write) =>
      async ({ transaction }) => {
        const mutations = await Promise.resolve(transaction.mutations);
        rows.utils.writeBatch(() => mutations.forEach(write));
        return { refetch: false };
      };
    const rows = createCollection(
      queryCollectionOptions({
        ...{
          queryClient,
          queryKey: [name],
          queryFn: async () => data[name],
          getKey: (row) => row.id,
        },
        ...{ autoIndex: "eager", defaultIndexType: BasicIndex },
        onInsert: saving(({ modified }) => rows.utils.writeInsert(modified)),
        onUpdate: saving(({ modified }) => rows.utils.writeUpdate(modified)),
        onDelete: saving(({ key }) => rows.utils.writeDelete(key)),
      }),
    );
    return rows;
  }
  const [invoices, lines] = [table("invoices"), table("lines")];
  const queries = [
    (q) => q.from({ row: invoices }).orderBy(({ row }) => row.id, "desc"),
    (q) => q.from({ row: invoices }).where(({ row }) => eq(row.id, OPEN_ID)),
    (q) =>
      q
        .from({ row: lines })
        .where(({ row }) => eq(row.invoice, OPEN_ID))
        .orderBy(({ row }) => row.id),
  ].map((query) => createLiveQueryCollection(query));
  await Promise.all(queries.map((query) => query.preload()));
  for (const query of queries) query.subscribeChanges(() => {});
  return {
    read: () => queries.map((query) => query.toArray),
    editLine: (price) => lines.update(1, (line) => void (line.price = price)).when("settled"),
    addLine: () => lines.insert({ id: ++lastId, invoice: OPEN_ID, price: 1 }).when("settled"),
    removeInvoice(id) {
      // It knows no cascade. The lines' ids are worked out here, which spares it a search.
      const lineIds = Array.from(
        { length: LINES_EACH },
        (_, index) => id + index * data.invoices.length,
      );
      return Promise.all(
        [invoices.delete(id), lines.delete(lineIds)].map((edit) => edit.when("settled")),
      );
    },
    async dispose() {
      for (const one of [...queries, invoices, lines]) await one.cleanup();
    },
  };
}

const editing = (edit, holds) => async (count, makeApp) => {
  const app = await makeApp(makeData(count));
  let shown;
  async function work() {
    for (let repeat = 1; repeat <= REPEATS; repeat++) {
      await edit(app, repeat + 1);
      shown = app.read();
    }
  }
  return { work, holds: () => holds(shown[0], shown[2], count), tidy: app.dispose };
};

async function openFromKnownRows(count) {
  const { db, dispose } = await withMarea(makeData(count));
  let rows;
  const work = () => (rows = db.invoices.list({ order: "title" }).data);
  return { work, holds: () => rows.length === count, tidy: dispose };
}

let tagCount = 0;

async function typeInFields(count) {
  const { db, dispose } = await withMarea(makeData(count));
  const templateRuns = new Set();
  function row({ id }) {
    templateRuns.add(id);
    return html`<input ${bind(db.invoices.field(id, "title", { delay: 60_000 }))} />`;
  }
  const tag = `bench-fields-${++tagCount}`;
  create.element(tag, {
    model: {},
    view: () => each(db.invoices.list({ order: "-id" }).data, ({ id }) => id, row),
  });
  const box = document.body.appendChild(document.createElement("div"));
  const element = box.appendChild(document.createElement(tag));
  await element.updateComplete;
  const input = element.shadowRoot.querySelector("input");
  input.focus();
  await pause();
  templateRuns.clear();
  async function work() {
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      input.value += "x";
      input.dispatchEvent(new Event("input"));
      await element.updateComplete;
    }
  }
  const holds = () =>
    db.invoices.rows(count).data.title.endsWith("x".repeat(REPEATS)) && templateRuns.size <= 1;
  function tidy() {
    box.remove();
    dispose();
  }
  return { work, holds, tidy };
}

const PEERS = { Marea: withMarea, "TanStack DB": withTanStack };
const ALONE = { Marea: {} };

export const TABLES = {
  "20 edits of a line": [
    1000,
    editing(
      (app, price) => app.editLine(price),
      (_, lines) => lines[0].price === REPEATS + 1,
    ),
  ],
  "20 new lines": [
    1000,
    editing(
      (app) => app.addLine(),
      (_, lines) => lines.length === LINES_EACH + REPEATS,
    ),
  ],
  "20 removals of an invoice": [
    1000,
    editing(
      (app, id) => app.removeInvoice(id),
      (list, _, count) => list.length === count - REPEATS,
    ),
  ],
  "A list opens from known rows": [1000, openFromKnownRows, 10_000, ALONE],
  "20 keystrokes among N bound fields": [1000, typeInFields, 10_000, ALONE],
};

export const tables = (name) => atBothSizes(name, TABLES[name], TABLES[name][3] ?? PEERS, 5, 1);

/** For the heap: a db with 1,000 invoices is used, and its entries are collected. */
export async function churnTables() {
  const app = await withMarea(makeData(1000));
  for (let id = 2; id < 50; id++) await app.removeInvoice(id);
  app.dispose();
}

/** The requests that some edits make, apart from the load of what is on screen. */
export async function requestsPerEdit() {
  const EDITS = {
    "An update": (rows) => [rows.update(1, { title: "new" })],
    "A removal": (rows) => [rows.remove(1)],
    "A creation": (rows) => [rows.create({ title: "new" })],
    "A run of 20 creations": (rows) =>
      Array.from({ length: 20 }, () => rows.create({ title: "new" })),
  };
  async function count(makeEdits, readFirst) {
    const saved = [{ id: 1, title: "old" }];
    let requests = 0;
    const counted = (act) => async (request) => (requests++, act(request));
    const server = {
      readFirst,
      list: counted(() => [...saved]),
      read: counted(() => saved[0]),
      create: counted(({ fields }) => saved[saved.push({ ...fields, id: saved.length + 1 }) - 1]),
      update: counted(({ row }) => row),
      remove: counted(() => {}),
    };
    const db = sync({
      rows: {
        rows: collection(),
        server,
        idType: Number,
        cache: { client: new QueryClient(), refetch: false },
      },
    });
    await db.rows.list().load();
    requests = 0;
    await Promise.all(makeEdits(db.rows).map(({ outcome }) => outcome));
    db.detach();
    return requests;
  }
  const rows = [];
  for (const [name, makeEdits] of Object.entries(EDITS))
    rows.push([name, await count(makeEdits, false), await count(makeEdits, true)]);
  return rows;
}
