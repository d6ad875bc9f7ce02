/** A collection beside TanStack DB. Each has `lists` of rows that come from a query, and ticks one optimistically. */
import { createCollection, createLiveQueryCollection, eq } from "@tanstack/db";
import { QueryClient } from "@tanstack/query-core";
import { queryCollectionOptions } from "@tanstack/query-db-collection";
import { classMap } from "lit/directives/class-map.js";
import { create, each, html, nothing } from "marea";
import { collection, resource } from "marea/query";
import { makeRows } from "./data.js";
import { litRows } from "./lit.js";
import { atBothSizes } from "./measure.js";

const byId = (row) => row.id;

function marea(rows, groups, save) {
  const client = new QueryClient();
  const list = resource(
    (group) => ({
      queryKey: ["rows", group],
      queryFn: async () => rows.filter((row) => row.group === group),
      staleTime: Infinity,
    }),
    { client, refetch: false },
  );
  const all = collection().in(list, { where: (row, group) => row.group === group });
  const controller = create.controller(({ actions: { io, pending } }) => ({
    *toggle(id) {
      yield all(id).produce((row) => (row.done = pending(!row.done)));
      yield* io(save);
    },
  }));
  const store = create.store({ model: {}, controller });
  return {
    list,
    ready: Promise.all(groups.map((group) => list(group).load())),
    toggle: store.bound.toggle,
    read: (group) => list(group).data,
    dispose: () => (client.clear(), store.dispose()),
  };
}

function tanStack(rows, groups, save) {
  const queryClient = new QueryClient();
  const all = createCollection(
    queryCollectionOptions({
      queryClient,
      queryKey: ["rows"],
      queryFn: async () => rows,
      getKey: byId,
      async onUpdate({ transaction }) {
        await save();
        all.utils.writeUpdate(transaction.mutations[0].modified);
        return { refetch: false };
      },
    }),
  );
  const lists = groups.map((group) =>
    createLiveQueryCollection((q) => q.from({ row: all }).where(({ row }) => eq(row.group, group))),
  );
  return {
    lists,
    ready: Promise.all(lists.map((list) => list.preload())),
    toggle: (id) =>
      all
        .update(id, (row) => void (row.done = !row.done))
        .when("settled")
        .catch(() => {}),
    read: (group) => lists[group].toArray,
    dispose: async () => (await Promise.all(lists.map((list) => list.cleanup())), all.cleanup()),
  };
}

const grouped = (rows, groupOf = () => 0) =>
  rows.map((row, i) => ({ ...row, done: false, group: groupOf(i) }));

function mareaRow(row, list, toggle) {
  const pending = list(0).validate(row).done.pending();
  // prettier-ignore
  return html`<li class=${classMap({ done: row.done, pending })} @click=${() => toggle(row.id)}>${row.label}${pending ? html`<i>Saving</i>` : nothing}</li>`;
}

create.element("marea-rows", {
  shadow: false,
  model: {},
  props: { app: { type: Object } },
  // prettier-ignore
  view: ({ props: { app: { list, toggle } } }) => html`<ul>${each(list(0).data, byId, mareaRow, list, toggle)}</ul>`,
});

/** For the tick in 10,000 rows. TanStack DB has no adapter for Lit, so a Lit element follows its live query. */
export const COLLECTION_LISTS = {
  "Marea, in a collection": {
    async list(box, rows, save) {
      const app = marea(grouped(rows), [0], save);
      await app.ready;
      const element = box.appendChild(Object.assign(document.createElement("marea-rows"), { app }));
      return { rendered: () => element.updateComplete };
    },
  },
  "TanStack DB, with Lit": {
    async list(box, rows, save) {
      const { lists, ready, read, toggle } = tanStack(grouped(rows), [0], save);
      await ready;
      const element = litRows(
        box,
        () => read(0),
        (row) => row.$hasPendingWrites,
        toggle,
      );
      lists[0].subscribeChanges(() => element.requestUpdate());
      return { rendered: () => element.updateComplete };
    },
  },
};

export const COLLECTIONS = {
  "The oldest of N actions on different rows fails": [
    100,
    async (count, make) => {
      const [rows, refusals] = [grouped(makeRows(1000)), []];
      const app = make(rows, [0], () => new Promise((_, reject) => refusals.push(reject)));
      await app.ready;
      const [oldest] = rows.slice(0, count).map(({ id }) => app.toggle(id));
      app.read(0);
      let shown;
      return {
        work: async () => (refusals[0](new Error("Refused.")), await oldest, (shown = app.read(0))),
        holds: () => shown.filter(({ done }) => done).length === count - 1,
        tidy: app.dispose,
      };
    },
  ],
  "100 edits of a row, with N lists that lack it": [
    1,
    async (count, make) => {
      const groups = Array.from({ length: count + 1 }, (_, group) => group);
      const rows = grouped(makeRows(1010), (i) => (i < 10 ? 0 : 1 + (i % count)));
      const app = make(rows, groups, async () => {});
      await app.ready;
      let ticks = 0;
      async function work() {
        for (let i = 0; i < 100; i++) {
          await app.toggle(rows[0].id);
          ticks += app.read(0).find(({ id }) => id === rows[0].id).done;
        }
      }
      return { work, holds: () => ticks === 50, tidy: app.dispose };
    },
    100,
  ],
};

export const collections = (name) =>
  atBothSizes(name, COLLECTIONS[name], { Marea: marea, "TanStack DB": tanStack }, 7, 2);

export async function fillAndCollect() {
  for (let i = 0; i < 20; i++) {
    const rows = grouped(makeRows(1000));
    const app = marea(rows, [0], async () => {});
    await app.ready;
    await app.toggle(rows[0].id);
    app.dispose();
  }
}
