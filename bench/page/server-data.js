/** Entries and the outbox, each at two sizes. */
import { QueryClient } from "@tanstack/query-core";
import { create } from "marea";
import { outbox } from "marea/outbox";
import { resource } from "marea/query";
import { makeRows } from "./data.js";
import { atBothSizes } from "./shapes.js";

const EDITS = 100;

function editing(count) {
  const client = new QueryClient();
  const article = resource((id) => ({ queryKey: ["article", id] }), { client, refetch: false });
  for (let id = 0; id < count; id++) article(id).receive({ likes: 0 });
  const controller = create.controller(({ actions: { io, pending } }) => ({
    *like(id) {
      yield article(id).produce((draft) => (draft.likes = pending(draft.likes + 1)));
      yield* io(async () => {});
    },
  }));
  const store = create.store({ model: {}, controller });
  return {
    store,
    async work() {
      for (let i = 0; i < EDITS; i++) await store.dispatch(["like", 5]);
    },
    holds: () => client.getQueryData(["article", 5]).likes === EDITS,
    tidy: () => client.clear(),
  };
}

const rows = makeRows(1000);

/** A store whose actions each mark one of 1,000 rows. `request` resolves, with its answer, when the first is sent. */
function ticking(key) {
  const { promise: request, resolve: onRequest } = Promise.withResolvers();
  const controller = create.controller(({ actions: { io, produce, pending } }) => ({
    *tick(id) {
      const rowOf = (draft) => draft.rows.find((row) => row.id === id);
      yield produce((draft) => (rowOf(draft).done = pending(true)));
      yield* io(() => new Promise(onRequest));
      return produce((draft) => (rowOf(draft).label = "saved"));
    },
  }));
  const store = create.store({ model: { rows }, controller });
  return { store, request, attach: () => outbox(store, { key, version: 1, actions: ["tick"] }) };
}

/** Stores `count` actions, as a page that has closed leaves them. Gives the page that comes next. */
async function leave(count) {
  const key = crypto.randomUUID();
  const closing = ticking(key);
  closing.attach();
  for (let i = 0; i < count; i++) closing.store.dispatch(["tick", rows[(i * 1000) / count].id]);
  await closing.request;
  closing.store.dispose();
  // A read waits for the writes that were begun before it.
  const reader = ticking("none");
  await reader.attach().clear();
  reader.store.dispose();
  return ticking(key);
}

export const SERVER_DATA = {
  [`${EDITS} edits of one entry, with N cached`]: [10, editing, 1000],
  "Restoring N waiting actions": [
    100,
    async (count) => {
      const { store, request, attach } = await leave(count);
      let box;
      return {
        store,
        work: () => ((box = attach()), request),
        holds: () => box.items.length === count && store.validate.rows[0].done.pending(),
        tidy: () => box.clear(),
      };
    },
  ],
  "One answer among N waiting actions": [
    100,
    async (count) => {
      const { store, request, attach } = await leave(count);
      const box = attach();
      const answer = await request;
      const ended = new Promise((resolve) =>
        store.observe(({ type }) => type === "end" && resolve()),
      );
      return {
        store,
        work: () => (answer(), ended),
        holds: () => box.items.length === count - 1 && store.model.rows[0].label === "saved",
        tidy: () => box.clear(),
      };
    },
  ],
};

export const serverData = (name) => atBothSizes(name, SERVER_DATA[name]);
