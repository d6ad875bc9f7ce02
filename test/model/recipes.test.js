import { immer, immer10, toolkit } from "../support/peers.bundle.js";
import { castDraft, current, original } from "marea";
import { expect, faults, itInDevelopment, playground, warnings } from "../support/index.js";

const rows = (count) => Array.from({ length: count }, (_, id) => ({ id, tags: ["a", "c"] }));

describe("what a recipe brings in", () => {
  it("is edited in the model, and not for the caller, however often the recipe runs", async () => {
    const { store, slow, pending } = playground({ n: 0 });
    const fetched = [1];
    const first = slow((draft) => draft.n++);
    slow((draft) => ((draft.rows = fetched), draft.rows.push(pending(2))));
    await first.fail();
    expect([store.model.rows, fetched]).to.eql([[1, 2], [1]]);
    expect([0, 1].map((i) => store.validate.rows[i].pending())).to.eql([false, true]);
  });

  it("leaves a row of the model alone when it is edited under another name", async () => {
    const model = { rows: [{ t: "z" }, { t: "a" }] };
    const { store, slow } = playground(model);
    const edit = slow((draft) => {
      draft.rows.shift();
      draft.editing = model.rows[1];
      draft.editing.t = "b";
    });
    expect([store.model.editing.t, store.model.rows[0].t]).to.eql(["b", "a"]);
    await edit.fail();
    expect(model.rows[1]).to.eql({ t: "a" });
  });

  it("holds the plain value where something inside a shallow copy is marked", () => {
    const row = { meta: { n: 0 } };
    const { store, slow, pending } = playground({ rows: [row] });
    slow((draft) => ((draft.rows[0] = { ...row }), (draft.rows[0].meta.n = pending(1))));
    expect([store.model.rows[0].meta.n, row.meta.n]).to.eql([1, 0]);
    expect(store.validate.rows[0].meta.n.pending()).to.equal(true);
  });

  it("keeps its identity in the recipe, and in the model unless it was edited", () => {
    const { store, now } = playground({ rows: [] });
    const row = { id: 1 };
    now(
      (draft) => (
        draft.rows.push(row),
        (draft.seen = [draft.rows.indexOf(row), draft.rows[0] === row])
      ),
    );
    expect([store.model.seen, store.model.rows[0] === row]).to.eql([[0, true], true]);
  });

  it("is safe in maps and sets, as a value, a member or a key", () => {
    const [value, member, key] = [{ n: 0 }, { n: 0 }, { n: 0 }];
    const given = new Map([["list", new Set([1])]]);
    const { store, now } = playground({
      map: new Map(),
      set: new Set(),
      keyed: new Map([[key, 1]]),
    });
    now((draft) => {
      draft.map.set("a", value).get("a").n++;
      for (const item of draft.set.add(member)) item.n++;
      for (const [item] of draft.keyed) item.n++;
      draft.given = given;
      draft.given.get("list").add(2);
    });
    const { map, set, keyed } = store.model;
    expect([map.get("a"), ...set, ...keyed.keys()]).to.eql(Array(3).fill({ n: 1 }));
    expect([value, member, key]).to.eql(Array(3).fill({ n: 0 }));
    expect([store.model.given.get("list").size, given.get("list").size]).to.eql([2, 1]);
  });

  it("keeps its cycles when it is edited, and is put back when the recipe throws", () => {
    const { store, now } = playground({});
    const ring = { n: 0, next: {} };
    ring.next.next = ring;
    now((draft) => ((draft.ring = ring), draft.ring.n++));
    now((draft) => ((draft.other = ring), delete draft.other.n, draft.missing.key));
    expect(store.model.ring.next.next).to.equal(store.model.ring).and.include({ n: 1 });
    expect([Object.keys(ring), ring.n]).to.eql([["n", "next"], 0]);
  });

  it("may be frozen", () => {
    const frozen = immer.freeze([{ n: 0 }], true);
    const { store, slow, pending } = playground({});
    slow((draft) => ((draft.rows = frozen), (draft.rows[0].n = pending(1))));
    expect([store.model.rows, store.validate.rows[0].n.pending(), faults]).to.eql([
      [{ n: 1 }],
      true,
      [],
    ]);
  });

  it("may hold one draft many times", () => {
    const model = { x: {}, y: {} };
    const { store, now } = playground(model);
    now((draft) => ((draft.b = { y: draft.y }), (draft.a = [draft.x, draft.x, draft.x])));
    expect([store.model.b.y === model.y, store.model.a[2] === model.x]).to.eql([true, true]);
  });

  itInDevelopment("is warned of a date that is changed in place", () => {
    playground({ due: new Date(0) }).now((draft) => draft.due.setDate(2));
    expect(warnings("edited-date")).to.have.length(1);
  });
});

describe("a draft", () => {
  it("guards the earlier state from a callback, however that is spelt", async () => {
    const model = { rows: rows(16).map(({ id, tags }) => ({ id, catégories: tags })) };
    const before = structuredClone(model);
    const remove = (list, item) => !list.splice(list.indexOf(item), 1);
    await playground(model)
      .slow((draft) => draft.rows.some((row) => remove(row.catégories, "c")))
      .fail();
    expect(model).to.eql(before);
  });

  it("can be read with `current` and `original`, Marea's or the page's own Immer's", () => {
    const { store, now } = playground({ a: { n: 0, inner: [{}] } });
    now((draft) => {
      draft.a.n++;
      draft.a.inner.unshift({ n: 2 });
      draft.seen = [current, immer.current, immer10.current].map((read) => read(draft.a));
      draft.was = castDraft(original(draft.a));
    });
    expect(store.model.seen).to.eql(Array(3).fill({ n: 1, inner: [{ n: 2 }, {}] }));
    expect(store.model.was.n).to.equal(0);
  });

  it("serves a sorted entity adapter of Redux Toolkit", () => {
    const adapter = toolkit.createEntityAdapter({ sortComparer: (a, b) => a.n - b.n });
    const { store, now } = playground({ all: adapter.getInitialState() });
    now(({ all }) =>
      adapter.addMany(
        all,
        [1, 2].map((id) => ({ id, n: id })),
      ),
    );
    now(({ all }) => adapter.updateOne(all, { id: 1, changes: { n: 3 } }));
    expect([store.model.all.ids, faults]).to.eql([[2, 1], []]);
  });
});

describe("a model of any shape", () => {
  it("keeps the references between users who are refetched while the user types", async () => {
    const load = (name) => {
      const users = rows(200);
      users.forEach((user, i) => (user.friends = [1, 3, 7].map((by) => users[(i + by) % 200])));
      users[100].name = name;
      return users;
    };
    const { store, slow, now } = playground({ users: load("old"), text: "" });
    for (const name of ["old", "new"]) {
      const refetch = slow(undefined, (draft, users) => (draft.users = users));
      now((draft) => (draft.text += "a"));
      await refetch.open(load(name));
      const { users } = store.model;
      expect(users[100].name).to.equal(name);
      expect(users.every((user, i) => user.friends[0] === users[(i + 1) % 200])).to.equal(true);
    }
  });

  it("settles with a value 10,000 deep, and names the limit for a mark inside it", async () => {
    const nest = (core) => Array.from({ length: 10_000 }).reduce((inner) => ({ inner }), core);
    const { store, slow, pending } = playground({ n: 0 });
    const first = slow((draft) => draft.n++);
    slow((draft) => (draft.deep = pending(nest({}))));
    await first.fail();
    expect([(await first.outcome).status, store.validate(store.model.deep.inner).pending()]).to.eql(
      ["failed", true],
    );
    slow((draft) => (draft.deep = nest({ n: pending(1) })));
    expect(faults.at(-1).message).to.include("at most 500 levels");
  });
});
