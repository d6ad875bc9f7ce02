import { create } from "marea";
import { offline } from "marea/sync";
import { until } from "../outbox/support.js";
import { expect, faults, gate, makeStore, tick } from "../support/index.js";
import { refuse, setUpNotes } from "./support.js";

/**
 * Adds the hand-written action `like`, to the `db` and to a store of its own. A test can hold or
 * fail a like through `server.next`, as it can an edit.
 */
async function setUpLikes({ hasVersions, storage, confirms = true } = {}) {
  async function saveLike(id) {
    await app.server.next.shift()?.();
    return app.saveAsColleague(id, { likes: app.rows.get(id).likes + 1 });
  }
  const handlers = ({ io }) => ({
    *like(id) {
      yield app.notes(id).produce((note) => note.likes++);
      const saved = yield* io(() => saveLike(id));
      if (confirms) yield app.notes(id).confirm(saved);
    },
  });
  const controller = create.controller(({ actions }) => handlers(actions));
  const app = await setUpNotes({ hasVersions, options: { controller, storage } });
  await app.db.ready;
  app.notes.receive(app.saveAsColleague(1, { likes: 0 }));
  return { ...app, like: (id) => app.db.dispatch(["like", id]), store: makeStore({}, handlers) };
}

const newStorage = (key = crypto.randomUUID()) => offline({ key, version: 1 });

const SETTINGS = {
  "with versions": () => ({}),
  "with versions and storage": () => ({ storage: newStorage() }),
  "with versions and a handler that ignores the answer": () => ({ confirms: false }),
  "without versions": () => ({ hasVersions: false }),
  "without versions, and with a handler that ignores the answer": () => ({
    hasVersions: false,
    confirms: false,
  }),
};

for (const [title, settings] of Object.entries(SETTINGS)) {
  describe(`an edit after a hand-written like, ${title}`, () => {
    it("removes the row while the like waits", async () => {
      const { db, like, rows } = await setUpLikes(settings());
      like(1);
      await db.notes.remove(1).outcome;
      expect([rows.has(1), faults]).to.eql([false, []]);
    });

    it("removes the row once the like is saved", async () => {
      const { db, like, rows } = await setUpLikes(settings());
      await like(1);
      await db.notes.remove(1).outcome;
      expect([rows.has(1), faults]).to.eql([false, []]);
    });

    it("removes the row when the first of three likes is refused", async () => {
      const { db, like, rows, server } = await setUpLikes(settings());
      server.next.push(refuse);
      for (let count = 0; count < 3; count++) like(1);
      await db.notes.remove(1).outcome;
      expect([rows.has(1), faults.length]).to.eql([false, 1]);
    });

    it("sets the same field when the like is refused", async () => {
      const { db, like, rows, server } = await setUpLikes(settings());
      server.next.push(refuse);
      like(1);
      await db.notes.update(1, { likes: 10 }).outcome;
      expect([rows.get(1).likes, faults.length]).to.eql([10, 1]);
    });

    it("removes the row when the like is from another store", async () => {
      const { db, store, rows } = await setUpLikes(settings());
      store.bound.like(1);
      await db.notes.remove(1).outcome;
      await store.settled();
      expect([rows.has(1), faults]).to.eql([false, []]);
    });

    it("undoes the creation of the liked row", async () => {
      const { db, like, rows } = await setUpLikes(settings());
      await like(db.notes.create({ title: "new", likes: 0 }).id);
      expect(rows.get(3).likes).to.equal(1);
      db.undo();
      await db.store.settled();
      expect([rows.has(3), faults]).to.eql([false, []]);
    });
  });
}

describe("a hand-written like", () => {
  for (const hasVersions of [true, false]) {
    const versions = hasVersions ? "with versions" : "without versions";

    it(`does not hide a colleague's change that its answer brings, ${versions}`, async () => {
      const { db, like, rows, saveAsColleague } = await setUpLikes({ hasVersions });
      saveAsColleague(1, { title: "theirs", likes: 5 });
      like(1);
      await db.notes.remove(1).outcome;
      expect([rows.has(1), db.conflicts[0].fields]).to.eql([true, ["title", "likes"]]);
    });
  }

  it("does not hide a colleague's return to one of its earlier values", async () => {
    const { db, like, rows, saveAsColleague } = await setUpLikes();
    await like(1);
    await like(1);
    saveAsColleague(1, { likes: 1 });
    await db.notes.update(1, { likes: 10 }).outcome;
    expect([rows.get(1).likes, db.conflicts[0].fields]).to.eql([1, ["likes"]]);
  });

  it("falls with a refused creation, and comes back with it", async () => {
    const { db, like, rows, server } = await setUpLikes({ storage: newStorage() });
    server.next.push(refuse);
    await like(db.notes.create({ title: "new", likes: 0 }).id);
    await until(() => db.refused.length);
    expect(db.refused[0].dependants.map(({ kind }) => kind)).to.eql(["action"]);
    db.refused[0].retry();
    await until(() => db.status === "idle");
    expect([rows.get(3).likes, faults.length]).to.eql([1, 1]);
  });

  it("stores nothing when another store saves it after signing out", async () => {
    const key = crypto.randomUUID();
    const storedKeys = () => Object.keys(localStorage).filter((name) => name.includes(key));
    const { db, store, server } = await setUpLikes({ storage: newStorage(key) });
    const answer = gate();
    server.next.push(answer.wait);
    store.bound.like(1);
    await tick();
    expect(storedKeys().join()).to.include("notes 1");
    await db.end();
    await answer.open();
    await store.settled();
    expect(storedKeys().join()).not.to.include("notes 1");
  });
});
