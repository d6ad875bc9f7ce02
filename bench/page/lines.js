/** Long lines of actions, beside the last release. Each action marks one of 1,000 rows. */
import { makeRows } from "./data.js";
import { atBothSizes } from "./measure.js";
import { VERSIONS } from "./peers.js";

const rows = makeRows(1000);
const idAt = (i, count) => rows[(i * 1000) / count].id;

/** `requests` has what settles each effect that has started, and `first` resolves when one has. */
function ticking({ create, outbox }, key) {
  const requests = [];
  const { promise: first, resolve: onRequest } = Promise.withResolvers();
  const controller = create.controller(({ actions: { io, produce, pending } }) => ({
    *tick(id) {
      const rowOf = (draft) => draft.rows.find((row) => row.id === id);
      yield produce((draft) => (rowOf(draft).done = pending(true)));
      yield* io(
        () => new Promise((resolve, reject) => onRequest(requests.push({ resolve, reject }))),
      );
      return produce((draft) => (rowOf(draft).label = "saved"));
    },
  }));
  const store = create.store({ model: { rows }, controller });
  const fill = (count) =>
    Array.from({ length: count }, (_, i) => store.dispatch(["tick", idAt(i, count)]));
  const marks = () => store.model.rows.filter((row) => store.validate(row).contains()).length;
  return {
    store,
    requests,
    first,
    fill,
    marks,
    attach: () => outbox(store, { key, version: 1, actions: ["tick"] }),
  };
}

/** Stores `count` actions, as a page that has closed leaves them. Gives the page that comes next. */
async function leave(count, version) {
  const key = crypto.randomUUID();
  const closing = ticking(version, key);
  closing.attach();
  closing.fill(count);
  await closing.first;
  closing.store.dispose();
  // A read waits for the writes that were begun before it.
  const reader = ticking(version, "none");
  await reader.attach().clear();
  reader.store.dispose();
  return ticking(version, key);
}

const settling = (how) => (count, version) => {
  const { store, requests, fill, marks } = ticking(version);
  const [oldest] = fill(count);
  return {
    store,
    work: () => (requests[0][how](new Error("Refused.")), oldest),
    holds: () => marks() === count - 1,
  };
};

export const LINES = {
  "The oldest of N actions in flight fails": [100, settling("reject")],
  "The oldest of N is answered, and edits its row": [100, settling("resolve")],
  "N answers in reverse order, with history, and an undo": [
    100,
    (count, { create, history }) => {
      const answers = [];
      const controller = create.controller(({ actions: { io, produce, pending } }) => ({
        *like() {
          yield produce((draft) => (draft.likes = pending(draft.likes + 1)));
          yield* io(() => new Promise((resolve) => answers.push(resolve)));
        },
      }));
      const store = create.store({ model: { likes: 0 }, controller });
      const steps = history(store);
      const outcomes = Array.from({ length: count }, () => store.dispatch(["like"]));
      async function work() {
        while (answers.length) await (answers.pop()(), outcomes.pop());
        steps.undo();
      }
      return { store, work, holds: () => store.model.likes === count - 1 };
    },
  ],
  "An outbox restores N waiting actions": [
    100,
    async (count, version) => {
      const { store, first, marks, attach } = await leave(count, version);
      let box;
      return {
        store,
        work: () => ((box = attach()), first),
        holds: () => marks() === count,
        tidy: () => box.clear(),
      };
    },
  ],
  "One answer among N that wait in an outbox": [
    100,
    async (count, version) => {
      const { store, requests, first, attach } = await leave(count, version);
      const box = attach();
      await first;
      const ended = new Promise((resolve) =>
        store.observe(({ type }) => type === "end" && resolve()),
      );
      return {
        store,
        work: () => (requests[0].resolve(), ended),
        holds: () => box.items.length === count - 1 && store.model.rows[0].label === "saved",
        tidy: () => box.clear(),
      };
    },
  ],
};

export const line = (name) => atBothSizes(name, LINES[name], VERSIONS, 7, 2);
