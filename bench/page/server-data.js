/** The entries of a resource, at two sizes. */
import { QueryClient } from "@tanstack/query-core";
import { create } from "marea";
import { resource } from "marea/query";
import { atBothSizes } from "./measure.js";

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

export const SERVER_DATA = { [`${EDITS} edits of one entry, with N cached`]: [10, editing, 1000] };

export const serverData = (name) => atBothSizes(name, SERVER_DATA[name]);
