import { IoError } from "marea";
import { resource } from "marea/query";
import { offline } from "marea/sync";
import { until } from "../outbox/support.js";
import { afterTest, expect, faults, tick } from "../support/index.js";
import { freshClient } from "../support/server.js";
import { refuse, setUpNotes } from "./support.js";

describe("undo", () => {
  it("sends the opposite edit, and redo the edit again", async () => {
    const { db, rows } = await setUpNotes();
    await db.notes.update(1, { title: "new" }).outcome;
    db.undo();
    await db.store.settled();
    expect([rows.get(1).title, db.canUndo, db.canRedo]).to.eql(["note 1", false, true]);
    db.redo();
    await db.store.settled();
    expect(rows.get(1).title).to.equal("new");
  });

  it("has nothing to redo for a row whose creation was refused meanwhile", async () => {
    const { db, server } = await setUpNotes();
    server.next.push(refuse);
    const { id, outcome } = db.notes.create({ title: "new" });
    db.notes.update(id, { title: "renamed" });
    db.notes.create({ title: "child", parentId: id });
    db.undo();
    db.undo();
    expect(db.canRedo).to.equal(true);
    await outcome;
    expect([db.canRedo, db.refused.length, faults.length]).to.eql([false, 1, 1]);
  });

  it("cancels an edit that has not been sent", async () => {
    const { db, requests, titles } = await setUpNotes();
    db.notes.remove(1, { delay: 5000 }).undo();
    await db.store.settled();
    expect([requests, titles()]).to.eql([[], "note 1, note 2"]);
  });

  it("leaves alone a field that a colleague has changed since", async () => {
    const { db, rows, saveAsColleague } = await setUpNotes();
    await db.notes.update(1, { title: "mine", done: true }).outcome;
    saveAsColleague(1, { title: "theirs" });
    db.undo();
    await db.store.settled();
    expect(rows.get(1)).to.include({ title: "theirs", done: false });
    expect(db.conflicts).to.eql([]);
  });

  it("does not let a waiting removal overwrite what came back with a row that a colleague had removed", async () => {
    const restore = async () => app.saveAsColleague(1, { title: "theirs", done: false });
    const app = await setUpNotes({ server: { restore } });
    const { db, rows, saveAsColleague } = app;
    saveAsColleague(1, { title: "theirs" });
    rows.delete(1);
    await db.notes.remove(1).outcome;
    db.undo();
    await db.notes.remove(1).outcome;
    expect([rows.has(1), db.conflicts[0].fields]).to.eql([true, ["title"]]);
  });

  for (const [title, makeStorage] of [
    ["in memory", () => undefined],
    ["stored", () => offline({ key: crypto.randomUUID(), version: 1 })],
  ]) {
    it(`takes back a refused creation that was kept ${title} and retried, with its rename`, async () => {
      const { db, server, rows } = await setUpNotes({ options: { storage: makeStorage() } });
      await db.ready;
      server.next.push(refuse);
      const { id } = db.notes.create({ title: "new", done: false });
      await db.notes.update(id, { title: "renamed" }).outcome;
      await until(() => db.refused.length);
      db.refused[0].retry();
      await until(() => db.status === "idle");
      expect(rows.get(3).title).to.equal("renamed");
      db.undo();
      await until(() => db.status === "idle");
      expect([[...rows.keys()], db.canUndo]).to.eql([[1, 2], false]);
      await db.end();
    });
  }

  it("gives a child that redo creates again the new id of its parent", async () => {
    const { db, rows } = await setUpNotes();
    const { outcome } = db.batch(() => {
      const { id } = db.notes.create({ title: "parent" });
      return db.notes.create({ title: "child", noteId: id, authorId: 3 });
    });
    await outcome;
    db.undo();
    await tick();
    db.redo();
    await tick();
    expect(rows.get(5)).to.include({ title: "parent" });
    expect(rows.get(6)).to.include({ title: "child", noteId: 5, authorId: 3 });
  });

  it("puts back the old value of a field that the page had not loaded", async () => {
    const { db, rows } = await setUpNotes();
    rows.set(1, { ...rows.get(1), text: "old" });
    await db.notes.update(1, { text: "new" }).outcome;
    db.undo();
    await db.store.settled();
    expect([rows.get(1).text, faults]).to.eql(["old", []]);
  });

  it("loads a row's detail again when the row is restored", async () => {
    const restore = async ({ id, fields }) => app.saveAsColleague(id, fields);
    const app = await setUpNotes({ server: { restore } });
    const { db, notes, rows } = app;
    const queryFn = async () => rows.get(1) ?? Promise.reject(new IoError(404));
    const detail = resource(() => ({ queryKey: ["note"], queryFn }), { client: freshClient() });
    notes.in(detail);
    afterTest(detail().subscribe(() => {}));
    await detail().load();
    db.notes.remove(1);
    await until(() => detail().error);
    db.undo();
    await until(() => detail().data);
    expect([detail().data.title, detail().error]).to.eql(["note 1", null]);
  });

  it("redoes a creation with the key that it was given", async () => {
    const create = async ({ fields }) => app.saveAsColleague(fields.id, fields);
    const app = await setUpNotes({ server: { create } });
    const { db, rows } = app;
    await db.notes.create({ id: 7, title: "new" }).outcome;
    for (const step of [db.undo, db.redo, db.undo, db.redo]) {
      step();
      await db.store.settled();
    }
    expect([[...rows.keys()], faults]).to.eql([[1, 2, 7], []]);
  });

  it("takes back a batch as one step, and creates removed rows again", async () => {
    const { db, rows } = await setUpNotes();
    db.batch(() => [1, 2].map((id) => db.notes.remove(id)));
    await db.store.settled();
    db.undo();
    await db.store.settled();
    expect([...rows.values()].map(({ title }) => title)).to.have.members(["note 1", "note 2"]);
  });
});
