import { history } from "marea/history";
import { expect, playground } from "../support/index.js";
import { fc, immer } from "../support/peers.bundle.js";

const rows = (count) => Array.from({ length: count }, (_, id) => ({ id, n: 0, meta: { seen: 0 } }));
const find = (draft, id) => draft.rows.find((row) => row.id === id) ?? { meta: {} };

describe("a change beneath actions in flight", () => {
  it("replays only those that have looked at what it changed", async () => {
    const { store, slow, pending } = playground({ rows: rows(50) });
    const runs = [];
    const edit = (id) =>
      slow((draft) => (runs.push(id), (find(draft, id).n = pending(find(draft, id).n + 1))));
    const [first] = [7, 8, 9, 10, 7].map(edit);
    runs.length = 0;
    await first.fail();
    expect([...new Set(runs)]).to.eql([7]);
    expect(
      store.model.rows.slice(7, 11).map((row) => [row.n, store.validate(row).n.remaining()]),
    ).to.eql(Array(4).fill([1, 1]));
  });

  const kept = rows(4);
  /** Each way to depend on a row without naming it, beside those that do not. They run on plain data too. */
  const RECIPES = {
    count: (d, id, mark) => (find(d, id).n = mark(find(d, id).n + 1)),
    deep: (d, id) => find(d, id).meta.seen++,
    flag: (d, id, mark) => (find(d, id).flag = mark(true)),
    firstBusy: (d) => (d.found = d.rows.findIndex((row) => row.n > 0)),
    firstFlagged: (d) => (d.found = d.rows.findIndex((row) => row.flag)),
    firstSeen: (d) => (d.found = d.rows.findIndex((row) => row.meta.seen)),
    hasFlag: (d) => (d.found = d.rows.findIndex((row) => "flag" in row)),
    print: (d, _, __, plain) => (d.text = JSON.stringify(plain(d.rows))),
    push: (d, id) => d.rows.push({ id: id + 10, n: 0, meta: { seen: 0 } }),
    shift: (d) => d.rows.shift(),
    reverse: (d) => d.rows.reverse(),
    filter: (d, id) => (d.rows = d.rows.filter((row) => row.id !== id)),
    putBack: (d, _, mark) => (d.rows = mark.isOracle ? structuredClone(kept) : kept),
    rename: (d, id) => (find(d, id).id = (id + 1) % 4),
  };

  it("gives the model that a replay of all would, in random schedules", async () => {
    const kinds = [
      ...Object.keys(RECIPES),
      ...["count", "flag", "deep"].flatMap((kind) => [kind, kind, kind]),
      ...Array(6).fill("fail"),
      "answer",
      "answer",
    ];
    const steps = fc.array(fc.tuple(fc.constantFrom(...kinds), fc.nat(3)), {
      minLength: 6,
      maxLength: 14,
    });
    const same = Object.assign((value) => value, { isOracle: true });
    const property = fc.asyncProperty(steps, async (list) => {
      const { store, slow, pending } = playground({ rows: kept });
      const actions = [];
      for (const [kind, id] of list) {
        const open = actions.filter(({ state }) => !state)[id];
        const plain = (value) => (value === kept ? value : immer.current(value));
        if (kind in RECIPES) {
          const run = (name) => (draft) => RECIPES[name](draft, id, pending, plain);
          actions.push({ kind, id, ...slow(run(kind), run("deep")) });
        } else if (open) await ((open.state = kind) === "fail" ? open.fail() : open.open());

        const model = { rows: structuredClone(kept) };
        for (const { kind, id, state } of actions.filter(({ state }) => state !== "fail"))
          for (const name of state ? [kind, "deep"] : [kind]) RECIPES[name](model, id, same, same);
        expect({ ...store.model, errors: 0 }).to.eql({ ...model, errors: 0 });
      }
      store.dispose();
    });
    await fc.assert(property, { seed: 5, numRuns: 1000 });
  });
});

describe("history, with answers that come in reverse order", () => {
  async function reversed(count, recipe) {
    const { store, slow } = playground({ n: 0 });
    const steps = history(store, { limit: 1000 });
    let runs = 0;
    const actions = Array.from({ length: count }, (_, i) =>
      slow((draft) => (runs++, recipe(draft, i))),
    );
    for (const action of actions.reverse()) await action.open();
    return { store, steps, runs };
  }
  const count = (draft) => draft.n++;

  it("runs recipes in proportion to the actions, and has every step", async () => {
    const [small, large] = [await reversed(50, count), await reversed(500, count)];
    expect(large.runs / small.runs).to.be.below(10);
    expect(small.steps.past.map(({ n }) => n)).to.eql(Array.from({ length: 50 }, (_, n) => n));
    large.steps.undo();
    expect(large.store.model.n).to.equal(499);
  });

  it("makes no step of an answer that a newer edit has overwritten", async () => {
    const { store, steps } = await reversed(50, (draft, i) => (draft.n = i));
    expect(steps.past).to.eql([{ n: 0 }]);
    steps.undo();
    expect([store.model.n, steps.canUndo]).to.eql([0, false]);
  });
});
