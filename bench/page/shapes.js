/** Each shape of work at one size and at ten times that size. The list keeps its length where it can. */
import { create } from "marea";
import { history } from "marea/history";
import { makeRows } from "./data.js";
import { check, interleave, pause } from "./measure.js";

const controller = create.controller(({ actions: { produce, pending, io } }) => ({
  now: (recipe) => produce(recipe),
  *slow({ recipe, answer, then }) {
    yield produce((draft) => recipe(draft, pending));
    yield* io(() => answer);
    if (then) return produce(then);
  },
}));

function setUp(model) {
  const store = create.store({ model, controller });
  const slow = (recipe, then) => {
    const { promise: answer, resolve, reject } = Promise.withResolvers();
    return { resolve, reject, outcome: store.dispatch(["slow", { recipe, answer, then }]) };
  };
  return { store, slow };
}

/** `count` actions in flight, each of which marks one of 1,000 rows. */
function marking(count) {
  const rows = makeRows(1000);
  const { store, slow } = setUp({ rows });
  const actions = Array.from({ length: count }, (_, i) => {
    const rowOf = (draft) => draft.rows.find(({ id }) => id === rows[(i * 1000) / count].id);
    return slow(
      (draft, pending) => (rowOf(draft).done = pending(true)),
      (draft) => (rowOf(draft).label = "saved"),
    );
  });
  return { store, oldest: actions[0] };
}

const countMarks = ({ model, validate }) =>
  model.rows.filter((row) => validate(row).contains()).length;

function changeAllMarked(count, change, left) {
  const { store, slow } = setUp({ rows: makeRows(count) });
  slow((draft, pending) => draft.rows.forEach((row) => (row.done = pending(true))));
  return {
    store,
    work: () => store.dispatch(["now", change]),
    holds: () => countMarks(store) === left,
  };
}

/** Each has its smaller size, and gives the work to time and a check of its result. */
export const SHAPES = {
  "The oldest of N marked actions fails": [
    100,
    (count) => {
      const { store, oldest } = marking(count);
      const work = () => (oldest.reject(new Error("Refused.")), oldest.outcome);
      return { store, work, holds: () => countMarks(store) === count - 1 };
    },
  ],
  "An answer edits its row, with N in flight": [
    100,
    (count) => {
      const { store, oldest } = marking(count);
      const holds = () => countMarks(store) === count - 1 && store.model.rows[0].label === "saved";
      return { store, work: () => (oldest.resolve(), oldest.outcome), holds };
    },
  ],
  "Half of N marked rows are filtered out": [
    500,
    (count) =>
      changeAllMarked(
        count,
        (draft) => (draft.rows = draft.rows.filter(({ id }) => id % 2)),
        count / 2,
      ),
  ],
  "N marked rows give way to the next page": [
    500,
    (count) => {
      const page = makeRows(count);
      return changeAllMarked(count, (draft) => (draft.rows = page), 0);
    },
  ],
  "N overlapping actions behind a slow one, with history": [
    100,
    (count) => {
      const { store, slow } = setUp({ likes: 0 });
      const steps = history(store, { limit: 50 });
      slow(() => {});
      async function work() {
        const like = () => slow((draft, pending) => (draft.likes = pending(draft.likes + 1)));
        const actions = Array.from({ length: count }, like);
        // In pairs, the later of the two answers first.
        for (let i = 0; i < count; i++) await (actions[i ^ 1].resolve(), actions[i ^ 1].outcome);
      }
      return { store, work, holds: () => store.confirmed.likes === count && steps.canUndo };
    },
  ],
  "N users who refer to each other are refetched behind typing": [
    20,
    (count) => {
      const load = () => {
        const users = makeRows(count).map((_, id) => ({ id }));
        users.forEach((user, i) => (user.friends = [1, 3, 7].map((by) => users[(i + by) % count])));
        return users;
      };
      const { store, slow } = setUp({ users: load(), text: "" });
      const fresh = Object.assign(load(), { 0: { id: 0, friends: [] } });
      const refetch = slow(
        () => {},
        (draft) => (draft.users = fresh),
      );
      store.dispatch(["now", (draft) => (draft.text = "typed")]);
      const holds = () => store.model.users[1].friends[0] === store.model.users[2];
      return { store, work: () => (refetch.resolve(), refetch.outcome), holds };
    },
  ],
  "A value N deep, behind an action that fails": [
    1000,
    (count) => {
      const { store, slow } = setUp({ n: 0 });
      const first = slow((draft) => draft.n++);
      const nest = () => Array.from({ length: count }).reduce((inner) => ({ inner }), {});
      slow((draft, pending) => (draft.deep = pending(nest())));
      const work = () => (first.reject(new Error("Refused.")), first.outcome);
      return { store, work, holds: () => store.validate.deep.pending() && !store.model.n };
    },
  ],
};

/** Milliseconds for one shape, by size. `prepare` may be async, and may bring its own `tidy`. */
export function atBothSizes(name, [size, prepare, larger = size * 10]) {
  addEventListener("marea-error", (event) => event.preventDefault());
  const sampler = (count) => async () => {
    const { store, work, holds, tidy } = await prepare(count);
    await pause();
    globalThis.gc({ type: "minor" });
    const start = performance.now();
    await work();
    const elapsed = performance.now() - start;
    check(holds(), name);
    await tidy?.();
    store.dispose();
    return [elapsed];
  };
  return interleave({ [size]: sampler(size), [larger]: sampler(larger) }, 15, 5);
}

export const shape = (name) => atBothSizes(name, SHAPES[name]);
