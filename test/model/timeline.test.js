import {
  expect,
  faults,
  itInDevelopment,
  itWithGc,
  makeStore,
  playground,
  survivors,
  warnings,
} from "../support/index.js";

const rows = (...ids) => ids.map((id) => ({ id, title: id }));
const titles = (list) => list.map((row) => row.title);

describe("the timeline", () => {
  for (const order of ["012", "021", "102", "120", "201", "210"]) {
    it(`gives one model when three actions resolve in the order ${order}`, async () => {
      const { store, slow } = playground({ n: 1 });
      const actions = [(d) => (d.n += 2), (d) => (d.n *= 10), (d) => (d.n -= 7)].map((then) =>
        slow(undefined, then),
      );
      for (const index of order) await actions[index].open();
      expect(store.model.n).to.equal(23);
    });
  }

  it("does not let a late answer overwrite typing", async () => {
    const { store, slow, now } = playground({ name: "" });
    const load = slow(undefined, (draft, name) => (draft.name = name));
    now((draft) => (draft.name = "typed"));
    await load.open("loaded");
    expect(store.model.name).to.equal("typed");
  });

  it("takes back only the failed delete when rows have shifted", async () => {
    const { store, slow, now } = playground({ rows: rows("a", "b", "c") });
    const remove = slow((draft) =>
      draft.rows.splice(
        draft.rows.findIndex((row) => row.id === "b"),
        1,
      ),
    );
    now((draft) => (draft.rows.find((row) => row.id === "c").title = "edited"));
    now((draft) => draft.rows.unshift(...rows("new")));
    await remove.fail();
    expect(titles(store.model.rows)).to.eql(["new", "a", "b", "edited"]);
  });

  for (const length of [2, 40]) {
    it(`restores both lists when a card was spliced out of ${length}, edited and pushed`, async () => {
      const model = { todo: rows(...Array(length).keys()), done: [] };
      const before = structuredClone(model);
      const { store, slow } = playground(model);
      const move = slow((draft) => {
        const [card] = draft.todo.splice(0, 1);
        card.title = "done";
        draft.todo[0].title = "next";
        draft.done.push(card);
      });
      expect(titles(store.model.done)).to.eql(["done"]);
      await move.fail();
      expect({ todo: store.model.todo, done: store.model.done }).to.eql(before);
      expect(store.model.todo).to.equal(model.todo);
    });
  }

  it("fails an action whose recipe throws on replay, and drops a finished one silently", async () => {
    const { store, slow, now } = playground({ rows: [], other: 0 });
    const add = slow((draft) => draft.rows.push(...rows("a")));
    const edit = slow((draft) => (draft.rows[0].title = "in flight"));
    now((draft) => (draft.other = draft.rows[0].title));
    now((draft) => (draft.last = true));
    await add.fail();
    expect((await edit.outcome).status).to.equal("failed");
    expect(faults.map(({ error }) => error.name)).to.eql(["Error", "TypeError"]);
    expect(store.model).to.deep.include({ rows: [], other: 0, last: true });
  });

  it("keeps the identity of branches that a replay has not changed", async () => {
    const { store, slow, now } = playground({ rows: rows("a", "b", "c"), user: {} });
    const first = slow((draft) => (draft.rows[0].title = "A"));
    slow((draft) => (draft.rows[1].title = "B"));
    now((draft) => (draft.user = { name: "Ada" }));
    const before = store.model;
    await first.fail();
    expect(store.model.user).to.equal(before.user);
    expect(store.model.rows.map((row, i) => row === before.rows[i])).to.eql([false, true, true]);
  });

  it("does not replay later actions when a commit changes nothing", async () => {
    const { slow, now } = playground({ a: { n: 0 }, b: 0 });
    const save = slow(
      (draft) => (draft.a.n = 1),
      (draft) => (draft.a = { n: 1 }),
    );
    let runs = 0;
    now((draft) => (runs++, draft.b++));
    await save.open();
    expect(runs).to.equal(1);
  });

  it("stores maps, sets, dates, files, instances and cycles, and freezes nothing", async () => {
    class Point {}
    const cycle = { name: "loop" };
    cycle.self = cycle;
    const given = { date: new Date(0), file: new File([], "a"), point: new Point(), cycle };
    const model = { map: new Map([["a", { n: 1 }]]), set: new Set([1]) };
    const { store, slow, pending } = playground(model);
    const first = slow((draft) => (draft.map.get("a").n++, draft.set.add(2)));
    slow((draft) => {
      for (const [key, value] of Object.entries(given)) draft[key] = pending(value);
    });
    expect([store.model.map.get("a").n, store.model.set.size]).to.eql([2, 2]);
    await first.fail();
    expect(store.model).to.include(given).and.include(model);
    expect([model.map.get("a").n, model.set.size]).to.eql([1, 1]);
    expect([model, model.map, cycle, store.model].some(Object.isFrozen)).to.equal(false);
    expect(Object.keys(given).filter((key) => !store.validate[key].pending())).to.eql([]);
    expect(store.validate(cycle).name.pending()).to.equal(true);
  });

  it("lets no `__proto__` or `constructor` key in the data pollute anything", async () => {
    const data = () =>
      JSON.parse('{"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}},"n":0}');
    const { store, slow, now, pending } = playground({ ...data(), first: 0 });
    const first = slow((draft) => draft.first++);
    slow((draft) => (draft.row = pending({ ...data(), n: draft.first })));
    now((draft) => draft.row.n++);
    await first.fail();
    expect([{}.polluted, store.model.polluted, store.model.row.polluted]).to.eql([
      undefined,
      undefined,
      undefined,
    ]);
    expect(Object.keys(store.model.row)).to.eql(["__proto__", "constructor", "n"]);
  });

  it("does work in proportion to the edits behind one slow request", async () => {
    const { store, slow, now } = playground({ n: 0 });
    const load = slow(undefined, (draft) => (draft.n = 1));
    let runs = 0;
    const edit = (draft) => (runs++, draft.n++);
    for (let i = 0; i < 100_000; i++) now(edit);
    await load.open();
    expect(store.model.n).to.equal(100_001);
    // Once at dispatch and once in the replay, and in development once more to check it.
    expect(runs).to.be.within(200_000, 300_000);
  });

  itWithGc("holds no payload of 20,000 finished actions", async () => {
    const store = makeStore({ n: 0 }, ({ io, produce, pending }) => ({
      *add(payload) {
        yield produce((draft) => (draft.n = pending(draft.n + payload.n)));
        if (payload.slow) yield io(async () => {});
      },
    }));
    const references = [];
    for (let i = 0; i < 20_000; i++) {
      const payload = { n: 1, slow: i % 2 };
      references.push(new WeakRef(payload));
      store.dispatch(["add", payload]);
      if (i % 10 === 9) await store.settled();
    }
    await store.dispatch(["add", { n: 0 }]);
    expect(await survivors(references.slice(0, -1))).to.equal(0);
    expect(store.model.n).to.equal(20_000);
  });

  itInDevelopment("names an action that holds back more than 10,000", () => {
    const store = makeStore({}, ({ io }) => ({
      *stuck() {
        yield io(() => new Promise(() => {}));
      },
      edit() {},
    }));
    store.dispatch(["stuck"]);
    for (let i = 0; i < 10_000; i++) store.dispatch(["edit"]);
    expect(warnings("held-back")).to.eql([]);
    store.dispatch(["edit"]);
    expect(warnings("held-back").join()).to.include('"stuck"');
  });

  itInDevelopment(
    "warns on replay of a recipe that is impure or changes what it brought in",
    async () => {
      const { slow, now } = playground({ n: 0 });
      const fetched = [];
      const first = slow((draft) => draft.n++);
      now((draft) => (draft.pure = { twice: draft.n * 2, when: new Date(0) }));
      now((draft) => (draft.id = Math.random()));
      now((draft) => (draft.rows = fetched).push("extra"));
      await first.fail();
      expect(warnings("impure-recipe")).to.have.length(2);
      expect(warnings("impure-recipe").join()).to.include("Math.random").and.include("fetched");
    },
  );
});
