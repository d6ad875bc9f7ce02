/** Each shape of work at one size and at ten times that size. The list keeps its length where it can. */
import { create, identify, tempId } from "marea";
import { history } from "marea/history";
import { makeRows } from "./data.js";
import { atBothSizes } from "./measure.js";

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
  "An id that N actions wait for is identified": [
    100,
    (count) => {
      const { promise: answer, resolve } = Promise.withResolvers();
      const sent = [];
      const handlers = ({ actions: { produce, pending, io } }) => ({
        *add(_, task) {
          const id = tempId(task, Number);
          yield produce((draft) => draft.rows.push(pending({ id, likes: 0 })));
          yield identify(id, yield* io(() => answer));
        },
        *like(id) {
          yield produce((draft) => draft.rows.find((row) => row.id === id).likes++);
          yield* io(() => new Promise(() => sent.push(id)));
        },
      });
      const store = create.store({ model: { rows: [] }, controller: create.controller(handlers) });
      const added = store.dispatch(["add"]);
      for (let i = 0; i < count; i++) store.dispatch(["like", store.model.rows[0].id]);
      return {
        store,
        work: () => (resolve(7), added),
        holds: () => sent.filter((id) => id === 7).length === count,
      };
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

export const shape = (name) => atBothSizes(name, SHAPES[name]);
