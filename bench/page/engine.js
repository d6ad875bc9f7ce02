import { configureStore, createSlice } from "@reduxjs/toolkit";
import { create, html } from "marea";
import { fillAndCollect } from "./collections.js";
import { makeRows } from "./data.js";
import { actWithInspector } from "./inspector.js";
import { check, interleave, pause } from "./measure.js";
import { VERSIONS } from "./peers.js";

const controller = create.controller(({ actions: { produce, pending, io } }) => ({
  add: (by) => produce((draft) => (draft.count += by)),
  *toggle({ id, save }) {
    yield produce((draft) => (draft.rows.find((row) => row.id === id).done = pending(true)));
    yield* io(save);
  },
}));

/** Microseconds for one synchronous dispatch with one subscriber. */
export function dispatch() {
  const COUNT = 20_000;
  const sampler = (store, send, read) => {
    let heard = 0;
    store.subscribe(() => heard++);
    return async () => {
      await pause();
      const start = performance.now();
      for (let i = 0; i < COUNT; i++) send();
      const elapsed = performance.now() - start;
      check(heard % COUNT === 0 && read() === heard, "the dispatches");
      return [(elapsed / COUNT) * 1000];
    };
  };
  const marea = create.store({ model: { count: 0 }, controller });
  const { create: old } = VERSIONS.Released;
  const released = old.store({
    model: { count: 0 },
    controller: old.controller(({ actions: { produce } }) => ({
      add: (by) => produce((draft) => (draft.count += by)),
    })),
  });
  const { reducer, actions } = createSlice({
    name: "counter",
    initialState: { count: 0 },
    reducers: { add: (state, { payload }) => void (state.count += payload) },
  });
  const redux = configureStore({ reducer });
  const samplers = {
    Marea: sampler(
      marea,
      () => marea.dispatch(["add", 1]),
      () => marea.model.count,
    ),
    Released: sampler(
      released,
      () => released.dispatch(["add", 1]),
      () => released.model.count,
    ),
    "Redux Toolkit": sampler(
      redux,
      () => redux.dispatch(actions.add(1)),
      () => redux.getState().count,
    ),
  };
  return interleave(samplers, 21, 5);
}

/** Milliseconds to make edits behind one slow request, and then to replay them when it answers. */
export function backlog() {
  addEventListener("marea-error", (event) => event.preventDefault());
  const sampler = (count) => async () => {
    const store = create.store({ model: { count: 0, rows: makeRows(1) }, controller });
    let fail;
    const save = () => new Promise((_, reject) => (fail = reject));
    await pause();
    const start = performance.now();
    const outcome = store.dispatch(["toggle", { id: store.model.rows[0].id, save }]);
    for (let i = 0; i < count; i++) store.dispatch(["add", 1]);
    fail(new Error("Refused."));
    await outcome;
    check(store.model.count === count && !store.running(), "the edits");
    return [performance.now() - start];
  };
  const counts = [10_000, 50_000, 100_000, 200_000];
  const samplers = counts.map((count) => [`${count.toLocaleString("en")} edits`, sampler(count)]);
  return interleave(Object.fromEntries(samplers), 7, 2);
}

const shared = create.store({ model: { count: 0, rows: makeRows(1) }, controller });
create.element("marea-reader", {
  model: { count: 0 },
  controller,
  view: (self) => html`${self.model.count} ${shared.model.count}`,
});

/** Work that must leave nothing behind. The runner measures the heap around it. */
export const CHURN = {
  async "100,000 finished actions"() {
    const { id } = shared.model.rows[0];
    const before = shared.model.count;
    for (let i = 0; i < 50_000; i++) {
      shared.dispatch(["toggle", { id, save: async () => {} }]);
      shared.dispatch(["add", 1]);
      await shared.settled();
    }
    check(shared.model.count === before + 50_000, "the actions");
  },

  "20,000 rows of collections, whose entries are collected": fillAndCollect,
  async "1,000 mounts and removals"() {
    for (let i = 0; i < 1000; i++) {
      const element = document.body.appendChild(document.createElement("marea-reader"));
      element.dispatch(["add", 1]);
      await element.settled();
      check(element.shadowRoot.textContent.startsWith("1 "), "the mount");
      element.remove();
    }
    await pause();
  },
  "10,000 actions with the inspector open": actWithInspector,
};
