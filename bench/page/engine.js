import { configureStore, createSlice } from "@reduxjs/toolkit";
import { create, html } from "marea";
import { makeRows } from "./data.js";
import { check, interleave, pause } from "./measure.js";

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
    "Redux Toolkit": sampler(
      redux,
      () => redux.dispatch(actions.add(1)),
      () => redux.getState().count,
    ),
  };
  return interleave(samplers, 21, 5);
}

/** Milliseconds to fail the oldest of many marked actions, which replays all the others. */
export function rollback() {
  addEventListener("marea-error", (event) => event.preventDefault());
  const sampler = (rowCount, actionCount) => async () => {
    const rows = makeRows(rowCount);
    const store = create.store({ model: { rows }, controller });
    let fail;
    const outcomes = Array.from({ length: actionCount }, (_, i) => {
      const save = () => new Promise((_, reject) => (fail ??= reject));
      return store.dispatch([
        "toggle",
        { id: rows[Math.floor((i * rowCount) / actionCount)].id, save },
      ]);
    });
    await pause();
    globalThis.gc({ type: "minor" });
    const start = performance.now();
    fail(new Error("Refused."));
    await outcomes[0];
    const elapsed = performance.now() - start;
    const marked = store.model.rows.filter((row) => row.done && store.validate(row).done.pending());
    check(!store.model.rows[0].done && marked.length === actionCount - 1, "the rollback");
    store.dispose();
    return [elapsed];
  };
  const samplers = {
    "20 actions, 1,000 rows": sampler(1000, 20),
    "20 actions, 10,000 rows": sampler(10_000, 20),
    "200 actions, 1,000 rows": sampler(1000, 200),
  };
  return interleave(samplers, 21, 5);
}

/** Milliseconds to make edits behind one slow request, and then to replay them when it answers. */
export function backlog() {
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
};
