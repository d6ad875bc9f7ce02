import { fc } from "../support/peers.bundle.js";
import { expect, playground } from "../support/index.js";

/** Each takes a draft or a plain copy. `mark` stores a value and marks its place. */
const EDITS = {
  add: (model, { fresh, n }, mark) => {
    model.rows.splice(n % (model.rows.length + 1), 0, { id: fresh, n });
    mark(
      model.rows.find((row) => row.id === fresh),
      "n",
      n,
    );
  },
  remove: (model, { id }) => (model.rows = model.rows.filter((row) => row.id !== id)),
  // This one throws when its row is gone.
  bump: (model, { id }, mark) => {
    const row = model.rows.find((row) => row.id === id);
    mark(row, "n", row.n + 1);
  },
  sort: (model) => model.rows.sort((a, b) => a.n - b.n || a.id - b.id),
  reverse: (model) => model.rows.reverse(),
  copy: (model) => (model.rows = model.rows.map((row) => ({ ...row }))),
  total: (model, { n }, mark) => mark(model, "total", (model.total * 3 + n) % 1000),
};

const edit = fc.record({
  kind: fc.constantFrom(...Object.keys(EDITS)),
  id: fc.nat(5),
  n: fc.nat(9),
});
const step = fc.oneof(
  fc.record({ start: edit, instant: fc.boolean(), double: fc.boolean() }),
  fc.record({ start: edit }),
  fc.record({ end: fc.nat(), fail: fc.boolean() }),
);

/** The model by definition: every action that stands, applied in order to a copy. */
function fold(initial, actions) {
  let model = structuredClone(initial);
  const marks = [];
  for (const action of actions) {
    if (action.state === "failed") continue;
    const next = structuredClone(model);
    try {
      EDITS[action.kind](next, action, (target, key, value) => {
        target[key] = value;
        if (action.state === "live") marks.push(target.id ?? key);
      });
      if (action.state === "done" && action.double) next.total = (next.total * 2) % 1000;
      model = next;
    } catch {
      if (action.state === "live") action.state = "failed";
    }
  }
  return { model, marks };
}

describe("random actions, ended in random order", () => {
  for (const size of [3, 20]) {
    it(`agree with a plain fold over ${size} rows after every step, marks included`, async () => {
      const property = fc.asyncProperty(
        fc.array(step, { minLength: 5, maxLength: 30 }),
        async (steps) => {
          const initial = {
            rows: Array.from({ length: size }, (_, id) => ({ id, n: 0 })),
            total: 1,
          };
          const { store, slow, now, pending } = playground(initial);
          const actions = [];
          for (const [index, { start, instant, double, end, fail }] of steps.entries()) {
            const live = actions.filter((action) => action.state === "live");
            if (start) {
              const action = {
                ...start,
                fresh: 100 + index,
                state: "live",
                double: double && !instant,
              };
              const recipe = (draft) =>
                EDITS[start.kind](
                  draft,
                  action,
                  (target, key, value) => (target[key] = pending(value)),
                );
              actions.push(action);
              fold(initial, actions);
              if (instant && action.state === "live") action.state = "done";
              if (instant) now(recipe);
              else
                action.gate = slow(
                  recipe,
                  double && ((draft) => (draft.total = (draft.total * 2) % 1000)),
                );
            } else if (live.length) {
              const action = live[end % live.length];
              action.state = fail ? "failed" : "done";
              await (fail ? action.gate.fail() : action.gate.open());
            }

            const { model, marks } = fold(initial, actions);
            const count = (key) => marks.filter((mark) => mark === key).length;
            const { rows, total } = store.model;
            expect({ rows, total }).to.eql(model);
            expect(store.validate.total.remaining()).to.equal(count("total"));
            const expected = rows.map((row) => count(row.id));
            expect(rows.map((_, i) => store.validate.rows[i].n.remaining())).to.eql(expected);
            expect(rows.map((row) => store.validate(row).n.remaining())).to.eql(expected);
            expect(store.running()).to.equal(actions.some((action) => action.state === "live"));
            const confirmed = fold(
              initial,
              actions.filter((action) => action.state === "done"),
            ).model;
            expect({ rows: store.confirmed.rows, total: store.confirmed.total }).to.eql(confirmed);
          }
          store.dispose();
        },
      );
      await fc.assert(property, { seed: 20261221, numRuns: 200 });
    });
  }
});
