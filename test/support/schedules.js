/**
 * Random schedules of actions, checked after every step against the model by definition: every
 * action that stands, applied in order to a deep copy. It needs no DOM.
 */
import { create } from "marea";
import { history } from "marea/history";

const all = (model) => [...model.a, ...model.b];
const listOf = (model, row) => (model.a.includes(row) ? "a" : "b");

/** It throws when its row is gone. */
function find(model, id) {
  const row = model.a.find(({ id: other }) => other === id) ?? model.b.find((row) => row.id === id);
  if (!row) throw new Error("Gone.");
  return row;
}

/** Each takes a draft or a plain copy. `mark(value, label)` is `pending`. */
const EDITS = {
  add(model, { row, n }, mark) {
    const at = n % (model.a.length + 1);
    model.a.splice(at, 0, row);
    model.a[at].n = mark(n, `${row.id}.n`);
    model.a[at].meta.seen++;
  },
  literal: (model, { row, n }, mark) =>
    model.b.push({ id: row.id, n: mark(n, `${row.id}.n`), twin: n, meta: { seen: 0 } }),
  remove(model, { id }) {
    for (const list of ["a", "b"]) model[list] = model[list].filter((row) => row.id !== id);
  },
  bump(model, { id }, mark) {
    const row = find(model, id);
    row.n = mark(row.n + 1, `${id}.n`);
  },
  toggle(model, { id }, mark) {
    const row = find(model, id);
    const from = model[listOf(model, row)];
    row.done = mark(!row.done, `${id}.done`);
    model[row.done ? "b" : "a"].unshift(...from.splice(from.indexOf(row), 1));
  },
  moveCopy: (model) => model.a.length && model.b.push({ ...model.a.shift(), moved: true }),
  sort: (model) => model.a.sort((x, y) => x.n - y.n || x.id - y.id),
  reverse: (model) => model.b.reverse(),
  copy: (model) => (model.a = model.a.map((row) => ({ ...row }))),
  total: (model, { n }, mark) => (model.total = mark((model.total * 3 + n) % 1000, "total")),
  ring(model, { ring }) {
    model.ring = ring;
    model.ring.next.count += model.total;
  },
  pair(model, { row }) {
    model.pair = [row.meta, row.meta];
    model.pair[0].seen += 5;
  },
};

/** Text that is the same for the same data. A ring is two objects that must refer to each other. */
function print({ a, b, total, pair, ring }) {
  const rings = ring && [ring.count, ring.next.count, ring.next.next === ring];
  return JSON.stringify([a, b, total, pair, rings]);
}

function payloadOf(index, { id, n }) {
  const ring = { count: 0, next: { count: n } };
  ring.next.next = ring;
  return { id, n, ring, row: { id: 100 + index, n: 0, meta: { seen: 0 } } };
}

const clone = (rows) => rows.map((row) => ({ ...row, meta: { ...row.meta } }));

function fold(initial, actions) {
  let model = initial;
  let marks = [];
  for (const action of actions) {
    if (action.state === "failed" || action.undone) continue;
    const [next, added] = [{ ...model, a: clone(model.a), b: clone(model.b) }, []];
    try {
      EDITS[action.kind](
        next,
        payloadOf(action.index, action),
        (value, label) => (added.push(label), value),
      );
    } catch {
      if (action.state === "live") action.state = "failed";
      continue;
    }
    model = next;
    if (action.state === "live") marks = marks.concat(added);
  }
  return { model, marks };
}

const controller = create.controller(({ actions: { produce, pending, io } }) => ({
  *edit({ kind, payload, answer }) {
    yield produce((draft) => EDITS[kind](draft, payload, (value) => pending(value)));
    if (answer) yield* io(() => answer);
  },
}));

function same(what, actual, expected) {
  if (actual !== expected) throw new Error(`${what}: ${actual} should be ${expected}`);
}

async function run(size, steps) {
  const rows = Array.from({ length: size }, (_, id) => ({ id, n: 0, meta: { seen: 0 } }));
  const initial = { a: rows.slice(1), b: rows.slice(0, 1), total: 1 };
  const store = create.store({ model: initial, controller });
  const undoable = history(store);
  const states = new Map([[initial, print(initial)]]);
  const [actions, past, future] = [[], [], []];
  const confirmed = () =>
    print(
      fold(
        initial,
        actions.filter(({ state }) => state === "done"),
      ).model,
    );

  for (const [index, { start, instant, end, fail, undo, redo }] of steps.entries()) {
    const live = actions.filter(({ state }) => state === "live");
    const before = confirmed();
    let action;
    if (start) {
      actions.push((action = { ...start, index, state: "live", payload: payloadOf(index, start) }));
      fold(initial, actions);
      if (instant && action.state === "live") action.state = "done";
      const answer = instant
        ? undefined
        : new Promise((...settlers) => (action.settlers = settlers));
      action.outcome = store.dispatch(["edit", { ...action, answer }]);
    } else if (undo || redo) {
      const [from, to] = undo ? [past, future] : [future, past];
      const step = from.pop();
      undoable[undo ? "undo" : "redo"]();
      if (step) {
        same("what the step leads to", print(store.confirmed), step.leadsTo);
        // An action that made no step may have done the same thing, and a fold cannot undo that too.
        step.undone = !!undo;
        if (confirmed() !== step.leadsTo) break;
        to.push(Object.assign(step, { leadsTo: before }));
      }
    } else if (live.length) {
      action = live[end % live.length];
      action.state = fail ? "failed" : "done";
      action.settlers[+fail](new Error("Refused."));
      await action.outcome;
    }
    if (action?.state === "done" && confirmed() !== before) {
      past.push(Object.assign(action, { leadsTo: before }));
      future.length = 0;
    }
    same("steps", undoable.past.length, past.length);

    const { model, marks } = fold(initial, actions);
    const { validate } = store;
    const count = (label) => marks.filter((mark) => mark === label).length;
    same("model", print(store.model), print(model));
    same("confirmed", print(store.confirmed), confirmed());
    same("marks of total", validate.total.remaining(), count("total"));
    for (const row of all(store.model)) {
      const byPath =
        validate[listOf(store.model, row)][store.model[listOf(store.model, row)].indexOf(row)];
      for (const key of ["n", "done", "twin"]) {
        same(
          `marks of ${row.id}.${key}`,
          validate(row)[key].remaining(),
          count(`${row.id}.${key}`),
        );
        same(
          `marks at the path of ${row.id}.${key}`,
          byPath[key].remaining(),
          count(`${row.id}.${key}`),
        );
      }
    }
    states.set(store.model, print(store.model));
  }

  for (const [state, text] of states) same("an earlier state", print(state), text);
  for (const { payload, index, ...start } of actions) {
    const text = ({ row, ring }) => print({ a: row, ring });
    same("a payload", text(payload), text(payloadOf(index, start)));
  }
  store.dispose();
}

/** The property, for fast-check, on lists of this length. */
export function schedules(fc, size) {
  const start = fc.record({
    kind: fc.constantFrom(...Object.keys(EDITS)),
    id: fc.nat(4),
    n: fc.nat(9),
  });
  const step = fc.oneof(
    { weight: 5, arbitrary: fc.record({ start, instant: fc.boolean() }) },
    { weight: 3, arbitrary: fc.record({ end: fc.nat(), fail: fc.boolean() }) },
    { weight: 2, arbitrary: fc.constantFrom({ undo: true }, { undo: true }, { redo: true }) },
  );
  return fc.asyncProperty(fc.array(step, { minLength: 5, maxLength: 24, size: "max" }), (steps) =>
    run(size, steps),
  );
}
