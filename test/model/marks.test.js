import { State } from "marea";
import { expect, gate, makeStore, playground } from "../support/index.js";

const rows = (...ids) => ids.map((id) => ({ id, title: id, done: false }));
const marked = (list, validate) => list.flatMap((_, i) => (validate[i].contains() ? [i] : []));

describe("a mark", () => {
  for (const value of [null, undefined, false, 0, "", NaN, 1n]) {
    it(`can be put on ${typeof value} ${value}, which stays plain`, async () => {
      const { store, slow, pending } = playground({ value: "old", twin: "old" });
      const action = slow((draft) => {
        draft.value = pending(value);
        draft.twin = value;
        draft.readBack = Object.is(draft.value, value);
      });
      expect(store.model).to.eql({ value, twin: value, readBack: true, errors: [] });
      expect([store.validate.value.pending(), store.validate.twin.pending()]).to.eql([true, false]);
      await action.open();
      expect(store.validate.value.pending()).to.equal(false);
    });
  }

  it("can be put on a value that does not change", () => {
    const { store, slow, pending } = playground({ rows: rows("a", "b") });
    const before = store.model.rows;
    let calls = 0;
    store.subscribe(() => calls++);
    slow((draft) => (draft.rows[1] = pending(draft.rows[1], State.Removing)));
    expect([marked(before, store.validate.rows), calls]).to.eql([[1], 1]);
    expect(store.model.rows).to.equal(before);
  });

  it("has flags, and is always pending", () => {
    const { store, slow, pending } = playground({});
    slow((draft) => (draft.a = pending(1, State.Adding | State.Moving)));
    const states = [State.Pending, State.Adding, State.Removing, State.Removing | State.Moving];
    expect(states.map((state) => store.validate.a.is(state))).to.eql([true, true, false, true]);
  });

  it("covers what is inside it, and not its container", () => {
    const { store, slow, pending } = playground({ page: { user: null, other: null } });
    slow((draft) => (draft.page.user = pending({ address: { town: "Bath" } }, State.Updating)));
    const { validate, model } = store;
    expect(validate.page.user.address.town.pending()).to.equal(true);
    expect(validate(model.page.user.address).town.is(State.Updating)).to.equal(true);
    expect(validate.page.other.deep.deeper.pending()).to.equal(false);
    const { page } = validate;
    expect([
      page.pending(),
      page.contains(),
      page.contains(State.Adding),
      validate.contains(),
    ]).to.eql([false, true, false, true]);
  });

  it("stays on its row through insert, sort, filter, edit and copy", () => {
    const { store, slow, now, pending } = playground({ rows: rows("b", "c", "d") });
    slow((draft) => (draft.rows[1].done = pending(true)));
    for (const recipe of [
      (draft) => draft.rows.unshift(...rows("a")),
      (draft) => draft.rows.sort((x, y) => y.id.localeCompare(x.id)),
      (draft) => (draft.rows = draft.rows.filter((row) => row.id !== "d")),
      (draft) => ((draft.rows[0].title = "edited"), draft.rows.reverse()),
      (draft) => (draft.rows = draft.rows.map((row) => ({ ...row })).reverse()),
    ]) {
      now(recipe);
      const { rows } = store.model;
      expect(marked(rows, store.validate.rows)).to.eql([rows.findIndex((row) => row.id === "c")]);
      expect(rows.filter((row) => store.validate(row).done.pending()).map((row) => row.id)).to.eql([
        "c",
      ]);
    }
  });

  it("follows a row with no id that is edited and moved at once, and goes with it when it is removed", () => {
    const { store, slow, now, pending } = playground({ rows: [{ n: 0 }, { n: 1 }, { n: 2 }] });
    slow((draft) => (draft.rows[0].n = pending(9)));
    now((draft) => ((draft.rows[0].edited = true), draft.rows.reverse()));
    expect(marked(store.model.rows, store.validate.rows)).to.eql([2]);
    now((draft) => draft.rows.pop());
    expect(store.validate.contains()).to.equal(false);
  });

  it("follows a card to another list", () => {
    const { store, slow, now, pending } = playground({ todo: rows("a", "b"), done: rows("c") });
    slow((draft) => (draft.todo[0].title = pending("new")));
    now((draft) => draft.done.push(draft.todo.shift()));
    expect([store.validate.todo.contains(), store.validate.done[1].title.pending()]).to.eql([
      false,
      true,
    ]);
  });

  it('is on one "a" in a list and no other', () => {
    const { store, slow, now, pending } = playground({ tags: ["a", "b"] });
    slow((draft) => draft.tags.push(pending("a")));
    const places = [
      (tags) => tags.unshift("a"),
      (tags) => tags.push("a"),
      (tags) => tags.splice(2, 1),
    ].map((change) => {
      now((draft) => change(draft.tags));
      return marked(store.model.tags, store.validate.tags);
    });
    expect(places).to.eql([[3], [3], [2]]);
  });

  it("lands on its row when the same recipe reads the value back to sort or to branch", () => {
    const { store, slow, pending } = playground({
      rows: rows("a", "b", "c").map((row) => ({ ...row, done: true })),
      open: [],
    });
    slow((draft) => {
      draft.rows[1].done = pending(false);
      draft.rows.sort((x, y) => (x.done ? 1 : 0) - (y.done ? 1 : 0));
    });
    expect([store.model.rows[0].id, marked(store.model.rows, store.validate.rows)]).to.eql([
      "b",
      [0],
    ]);
    slow((draft) => {
      const row = draft.rows.pop();
      row.done = pending(false);
      (row.done ? draft.rows : draft.open).push(row);
    });
    expect(store.validate.open[0].done.pending()).to.equal(true);
  });

  it("counts three overlapping likes down one by one", async () => {
    const { store, slow, pending } = playground({ likes: 0 });
    const likes = [0, 1, 2].map(() => slow((draft) => (draft.likes = pending(draft.likes + 1))));
    const read = () => [
      store.model.likes,
      store.validate.likes.remaining(),
      store.validate.likes.draft(),
    ];
    expect(read()).to.eql([3, 3, 3]);
    await likes[1].open();
    expect(read()).to.eql([3, 2, 3]);
    await likes[0].fail();
    expect(read()).to.eql([2, 1, 2]);
    await likes[2].open();
    expect(read()).to.eql([2, 0, 2]);
  });

  it("keeps its value for draft() when another action changes the place", () => {
    const { store, slow, now, pending } = playground({ name: "old" });
    slow((draft) => (draft.name = pending("saving")));
    now((draft) => (draft.name = "typed"));
    expect([store.validate.name.pending(), store.validate.name.draft()]).to.eql([true, "saving"]);
  });

  it("ends when a later mutation of its own action changes the value", async () => {
    const server = gate();
    const store = makeStore({}, ({ io, produce, placeholder }) => ({
      *load() {
        yield io(async () => (await server.promise, produce((draft) => (draft.a = "A"))));
        yield io(() => gate().promise);
        return produce((draft) => ((draft.a = placeholder(null)), (draft.b = placeholder(null))));
      },
    }));
    store.dispatch(["load"]);
    await server.open();
    expect([store.validate.a.pending(), store.validate.b.pending()]).to.eql([false, true]);
  });

  it("is not left by an action with no effect", () => {
    const { store, slow, now, pending } = playground({});
    slow();
    now((draft) => (draft.a = pending(1)));
    expect([store.model.a, store.validate.a.pending()]).to.eql([1, false]);
  });

  it("goes by key in a map, and by member in a set", () => {
    const { store, slow, pending } = playground({
      map: new Map([[1, { n: 0 }]]),
      set: new Set(["a"]),
    });
    slow((draft) => {
      draft.map.get(1).n = pending(5);
      draft.map.set("key", pending(2));
      draft.set.add(pending("b"));
    });
    const { map, set } = store.validate;
    expect([
      map[1].n.pending(),
      map.get(1).n.draft(),
      map.key.pending(),
      map.other.pending(),
    ]).to.eql([true, 5, true, false]);
    expect([set.get("a").pending(), set.get("b").pending(), [...store.model.set]]).to.eql([
      false,
      true,
      ["a", "b"],
    ]);
  });

  it("works under keys that are named like methods", () => {
    const keys = ["is", "pending", "draft", "remaining", "contains", "name", "length", "get"];
    const { store, slow, pending } = playground({ nested: {} });
    slow((draft) => keys.forEach((key) => (draft[key] = draft.nested[key] = pending(key))));
    for (const place of [store.validate, store.validate.nested]) {
      expect(keys.map((key) => place[key].is(State.Pending) && place[key].draft())).to.eql(keys);
    }
    expect(() => store.validate.name.pendng()).to.throw('no method "pendng"');
  });

  it("leaves no stand-in in a value that the recipe brought in", () => {
    const row = { title: "old" };
    const { store, slow, pending } = playground({});
    slow((draft) => ((draft.row = row).title = pending("new")));
    expect([store.model.row.title, store.validate.row.title.pending()]).to.eql(["new", true]);
  });
});
