import { expect, itInDevelopment, playground, warnings } from "../support/index.js";

/** The paths of all marked places, outermost only. */
function marked({ model, validate }) {
  const walk = (value, place, path) => {
    if (path && place.pending()) return [path];
    const keys = Object.keys(typeof value === "object" && value ? value : {});
    return keys.flatMap((key) => walk(value[key], place[key], path ? `${path}.${key}` : key));
  };
  return walk({ ...model, errors: null }, validate, "");
}

const row = (id, done = true) => ({ id, done });

/** A title, a model, a marking recipe, a later recipe, and where the marks end up. */
const CASES = [
  [
    "its row, when the recipe moves that by what it has marked",
    { todo: [row(1, false)], done: [row(2)] },
    (d, pending) => {
      const [r] = d.done;
      r.done = pending(!r.done);
      if (!r.done) d.todo.push(...d.done.splice(0, 1));
    },
    null,
    ["todo.1.done"],
  ],
  [
    "its row, when the recipe branches on what `pending` gave",
    { todo: [row(1, false)], done: [row(2)] },
    (d, pending) => {
      const done = pending(false);
      d.done[0].done = done;
      if (!done) d.todo.unshift(d.done.pop());
    },
    null,
    ["todo.0.done"],
  ],
  [
    "no equal value before it",
    {},
    (d, pending) => ((d.last = 5), (d.total = pending(5) + 2)),
    null,
    [],
  ],
  [
    "no equal value that is stored first",
    {},
    (d, pending) => {
      const five = pending(5);
      d.last = 5;
      d.total = five;
    },
    null,
    ["total"],
  ],
  [
    "one of two equal fields",
    { rows: [] },
    (d, pending) => d.rows.push({ a: 0, b: pending(0) }),
    null,
    ["rows.0.b"],
  ],
  [
    "the fields of an assigned patch",
    { r: row(1) },
    (d, pending) => Object.assign(d.r, pending({ done: true })),
    null,
    ["r.done"],
  ],
  [
    "the fields of a spread patch",
    { r: row(1) },
    (d, pending) => (d.r = { ...d.r, ...pending({ a: 1, b: {} }) }),
    null,
    ["r.a", "r.b"],
  ],
  [
    "a copy of its row in another list",
    { a: [row(1)], b: [] },
    (d, pending) => (d.a[0] = pending(d.a[0])),
    (d) => d.b.push({ ...d.a.pop(), column: "b" }),
    ["b.0"],
  ],
  [
    "no other kind of thing with the same id",
    { a: [row(1)], users: [] },
    (d, pending) => (d.a[0].done = pending(true)),
    (d) => (d.a.pop(), d.users.push({ id: 1, name: "x" })),
    [],
  ],
  [
    "no row that takes its key",
    { open: row(1) },
    (d, pending) => (d.open.done = pending(true)),
    (d) => (d.open = row(2)),
    [],
  ],
  [
    "its object, when two swap keys",
    { left: { n: 0 }, right: { n: 1 } },
    (d, pending) => (d.left.n = pending(1)),
    (d) => ([d.left, d.right] = [d.right, d.left]),
    ["right.n"],
  ],
  [
    "no row of the next page",
    { rows: [{ t: "a" }, { t: "b" }] },
    (d, pending) => (d.rows[0].done = pending(true)),
    (d) => (d.rows = [{ t: "c", done: true }, { t: "d" }]),
    [],
  ],
  [
    "its own letter among equals",
    { tags: [] },
    (d, pending) => d.tags.push(pending("a")),
    (d) => d.tags.unshift("a"),
    ["tags.1"],
  ],
  [
    "no letter, where it could be either",
    { tags: [] },
    (d, pending) => d.tags.push(pending("a")),
    (d) => (d.tags = ["a", ...d.tags]),
    [],
  ],
];

describe("a mark is on", () => {
  for (const [title, model, mark, later, expected] of CASES) {
    it(title, () => {
      const { store, slow, now, pending } = playground(model);
      slow((draft) => mark(draft, pending));
      if (later) now(later);
      expect([marked(store), store.model.errors]).to.eql([expected, []]);
    });
  }

  itInDevelopment("nothing, with a warning, where its value is not stored", () => {
    const { slow, pending } = playground({});
    slow((draft) => (draft.label = `${pending(3)} items`));
    expect(warnings("unplaced-mark").join()).to.include("items");
  });
});
