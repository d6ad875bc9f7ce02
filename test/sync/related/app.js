/** Invoices and their lines on `marea/sync`, as one tab of one user runs them. */
import { use, utils } from "marea";
import { collection } from "marea/query";
import { mergeSets, offline, rest, sync } from "marea/sync";

/** What each tab has on screen. */
export const QUERIES = {
  all: ["invoices", { order: "id" }],
  firstPage: ["invoices", { where: { status: "a" }, order: "-id", page: 1, size: 2 }],
  secondPage: ["invoices", { order: "id", page: 2, size: 2 }],
  lines: ["lines", { where: { invoice: 1 }, order: "id" }],
};

const VERSION_FIELDS = {
  versioned: "version",
  stamped: "updatedAt",
  stampedUnchecked: "updatedAt",
};

function serverFor(table, { readsFirst, kind }) {
  const server = rest(`/${table}`, {
    readFirst: readsFirst,
    encode({ kind, order, page, size, uuid }, { url, headers }) {
      // The judge has to tell an edit's own read from a load of the same row.
      if (kind === "read") return { headers: { ...headers, "X-Read-For": uuid } };
      if (kind !== "list") return undefined;
      return { url: `${url}${url.includes("?") ? "&" : "?"}paging=${[order, page, size ?? 4]}` };
    },
  });
  async function find({ fields, signal }) {
    const rows = await utils.json(fetch(`/${table}`, { signal }));
    return rows.find(({ name }) => name === fields.name);
  }
  return { ...server, find: readsFirst || kind === "versioned" ? undefined : find };
}

/** `onDispatch` hears of each edit that is made on this page, with its uuid. */
export function start({ hasStorage, parallel, onDispatch, ...setting }) {
  use.global({
    name: "spy",
    start(flight, next) {
      if (!flight.restored && flight.identity?.uuid) onDispatch(flight);
      return next();
    },
  });
  const table = (name) => ({
    rows: collection({ version: VERSION_FIELDS[setting.kind] }),
    server: serverFor(name, setting),
    idType: Number,
  });
  const db = sync(
    {
      invoices: {
        ...table("invoices"),
        readOnly: ["total", "timesSent", "updatedAt"],
        embeds: { lines: { table: "lines", order: "id" } },
        merge: { tags: mergeSets },
        commands: { send: () => ({}) },
      },
      lines: {
        ...table("lines"),
        readOnly: ["updatedAt"],
        refs: { invoice: { table: "invoices", cascade: true } },
      },
    },
    { parallel, storage: hasStorage ? offline({ key: "user", version: 1 }) : undefined },
  );

  const entries = { detail: db.invoices.get(1) };
  for (const [title, [name, query]] of Object.entries(QUERIES))
    entries[title] = db[name].list(query);
  const all = Object.values(entries);
  void db.ready.then(() => all.forEach((entry) => entry.subscribe(() => {})));
  return {
    db,
    entries,
    QUERIES,
    invoices: () => entries.all.data ?? [],
    refetch: () => all.forEach((entry) => entry.invalidate()),
    push: ({ table, row, isGone }) =>
      isGone ? db[table].rows.forget(row.id) : db[table].rows.receive(row),
  };
}
