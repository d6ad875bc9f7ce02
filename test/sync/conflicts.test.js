import { rest } from "marea/sync";
import { expect, faults, tick } from "../support/index.js";
import { refuse, setUpNotes } from "./support.js";

async function setUpConflict(options) {
  const app = await setUpNotes(options);
  app.saveAsColleague(1, { title: "theirs" });
  await app.db.notes.update(1, { title: "mine", done: true }).outcome;
  await tick();
  return app;
}

describe("a conflict", () => {
  it("does not arise when a colleague has changed another field", async () => {
    const { db, rows, saveAsColleague } = await setUpNotes();
    saveAsColleague(1, { done: true });
    await db.notes.update(1, { title: "mine" }).outcome;
    expect([rows.get(1).title, rows.get(1).done, faults]).to.eql(["mine", true, []]);
  });

  it("shows the colleague's value, and keeps the user's", async () => {
    const { db, titles } = await setUpConflict();
    const [{ fields, base, mine, theirs }] = db.conflicts;
    expect([titles(), faults.length]).to.eql(["theirs, note 2", 1]);
    expect([fields, base.title, mine, theirs.title]).to.eql([
      ["title"],
      "note 1",
      { title: "mine", done: true },
      "theirs",
    ]);
  });

  for (const [choice, title] of [
    ["mine", "mine"],
    ["theirs", "theirs"],
    [{ title: "both" }, "both"],
  ]) {
    it(`saves the edit's other fields when it is resolved to ${title}`, async () => {
      const { db, rows } = await setUpConflict();
      await db.conflicts[0].resolve(choice).outcome;
      expect(rows.get(1)).to.include({ title, done: true });
      expect(db.conflicts).to.eql([]);
    });
  }

  it("has the whole of the colleague's row, when a push brought only the changed field", async () => {
    const { db, notes, saveAsColleague } = await setUpNotes();
    const base = notes(1).data;
    const theirs = saveAsColleague(1, { title: "theirs" });
    notes.receive({ id: 1, version: 2, title: "theirs" });
    await db.notes.update(1, { title: "mine" }, { base }).outcome;
    expect(db.conflicts[0].theirs).to.eql(theirs);
  });

  it("is found in a new row that a colleague changed before find came upon it", async () => {
    const { db, rows, saveAsColleague } = await setUpNotes({
      server: {
        create: () => Promise.reject(new TypeError("Failed to fetch")),
        find: async ({ fields }) => saveAsColleague(3, { ...fields, title: "theirs" }),
      },
    });
    const { id } = db.notes.create({ title: "new", done: false });
    const { outcome } = db.notes.update(id, { title: "mine" });
    await tick();
    db.flush();
    await outcome;
    expect([rows.get(3).title, db.conflicts[0].fields]).to.eql(["theirs", ["title"]]);
  });

  it("does not arise when the server gives an object back with its keys in another order", async () => {
    const { db, notes, rows, saveAsColleague } = await setUpNotes();
    await db.notes.update(1, { size: { width: 1, height: 2 } }).outcome;
    const base = notes(1).data;
    notes.receive(saveAsColleague(1, { size: { height: 2, width: 1 }, done: true }));
    await db.notes.update(1, { size: { width: 3, height: 2 } }, { base }).outcome;
    expect([rows.get(1).size.width, db.conflicts]).to.eql([3, []]);
  });

  it("is settled by onConflict with no fault", async () => {
    const { db, rows } = await setUpConflict({ table: { onConflict: () => "mine" } });
    expect([rows.get(1).title, db.conflicts, faults]).to.eql(["mine", [], []]);
  });

  it("stops the removal of a row that a colleague has changed", async () => {
    const { db, rows, saveAsColleague } = await setUpNotes();
    saveAsColleague(1, { done: true });
    await db.notes.remove(1).outcome;
    expect([rows.has(1), db.conflicts[0].mine]).to.eql([true, null]);
  });

  it("is found for a form that was opened before a push", async () => {
    const { db, notes, requests, saveAsColleague } = await setUpNotes();
    const base = notes(1).data;
    notes.receive(saveAsColleague(1, { title: "theirs" }));
    await db.notes.update(1, { title: "mine" }, { base }).outcome;
    expect([db.conflicts.length, requests]).to.eql([1, []]);
  });
});

describe("a server that has no versions, and stamps each save", () => {
  it("removes a row that the user has just renamed", async () => {
    const { db, rows } = await setUpNotes({ hasVersions: false });
    db.notes.update(1, { title: "mine" });
    await db.notes.remove(1).outcome;
    expect([rows.has(1), db.conflicts]).to.eql([false, []]);
  });

  it("stops that removal if the rename's answer shows a colleague's change", async () => {
    const { db, rows, saveAsColleague } = await setUpNotes({ hasVersions: false });
    saveAsColleague(1, { done: true });
    db.notes.update(1, { title: "mine" });
    await db.notes.remove(1).outcome;
    expect([rows.has(1), db.conflicts[0].fields]).to.eql([true, ["done"]]);
  });

  it("removes a row again that undo has restored with a new stamp, after a 404", async () => {
    const restore = async ({ id, fields }) => {
      rows.set(id, { id, ...fields, updatedAt: 9 });
      return rows.get(id);
    };
    const { db, rows } = await setUpNotes({ hasVersions: false, server: { restore } });
    rows.delete(1);
    await db.notes.remove(1).outcome;
    db.undo();
    await db.notes.remove(1).outcome;
    expect([rows.has(1), db.conflicts]).to.eql([false, []]);
  });

  it("undoes an edit whose first answer was lost, and whose push came before the repeat", async () => {
    const { db, notes, rows, server, saveAsColleague } = await setUpNotes({ hasVersions: false });
    server.next.push(() => {
      notes.receive(saveAsColleague(1, { title: "mine" }));
      throw new TypeError("Failed to fetch");
    });
    const { outcome } = db.notes.update(1, { title: "mine" });
    await tick();
    db.flush();
    await outcome;
    db.undo();
    await tick();
    expect(rows.get(1).title).to.equal("note 1");
  });

  it("undoes a creation after undoing its rename", async () => {
    const { db, rows } = await setUpNotes({ hasVersions: false });
    const { id, outcome } = db.notes.create({ title: "new", done: false });
    await outcome;
    await db.notes.update(id, { title: "renamed" }).outcome;
    db.undo();
    db.undo();
    await tick();
    expect([...rows.keys()]).to.eql([1, 2]);
  });
});

describe("a form that was opened on the user's own unsaved value", () => {
  const TAKING_BACK = {
    "is refused": ({ server }) => server.next.push(refuse),
    "is undone before it is sent": ({ db }) => db.undo(),
  };

  for (const hasVersions of [true, false]) {
    for (const [how, takeBack] of Object.entries(TAKING_BACK)) {
      const versions = hasVersions ? "with versions" : "without versions";

      async function openForm() {
        const app = await setUpNotes({ hasVersions });
        const { outcome } = app.db.notes.update(1, { title: "draft" }, { delay: 10 });
        const base = app.notes(1).data;
        takeBack(app);
        await outcome;
        return { ...app, base };
      }

      it(`saves after that value ${how}, ${versions}`, async () => {
        const { db, rows, base } = await openForm();
        await db.notes.update(1, { title: "final" }, { base }).outcome;
        expect([rows.get(1).title, db.conflicts]).to.eql(["final", []]);
      });

      it(`saves that same value again after it ${how}, ${versions}`, async () => {
        const { db, rows, base } = await openForm();
        await db.notes.update(1, { title: "draft" }, { base }).outcome;
        expect([rows.get(1).title, db.conflicts]).to.eql(["draft", []]);
      });

      it(`still notices a colleague's change after that value ${how}, ${versions}`, async () => {
        const { db, notes, rows, base, saveAsColleague } = await openForm();
        notes.receive(saveAsColleague(1, { title: "theirs" }));
        await db.notes.update(1, { title: "final" }, { base }).outcome;
        expect([rows.get(1).title, db.conflicts[0].fields]).to.eql(["theirs", ["title"]]);
      });
    }
  }
});

for (const hasVersions of [true, false]) {
  describe(`a PUT ${hasVersions ? "with" : "without"} versions, to a server that checks nothing`, () => {
    async function setUpPut(table) {
      async function fetch(_, { method, body }) {
        return Response.json(
          method === "PUT" ? app.saveAsColleague(1, JSON.parse(body)) : app.rows.get(1),
        );
      }
      const server = rest("/notes", { method: "PUT", fetch });
      const app = await setUpNotes({ hasVersions, server, table });
      return app;
    }

    it("keeps a colleague's change to another field", async () => {
      const { db, rows, saveAsColleague } = await setUpPut();
      saveAsColleague(1, { done: true });
      await db.notes.update(1, { title: "mine" }).outcome;
      expect(rows.get(1)).to.include({ title: "mine", done: true });
    });

    it("finds a conflict in the row that it reads first", async () => {
      const { db, rows, saveAsColleague } = await setUpPut();
      saveAsColleague(1, { title: "theirs" });
      await db.notes.update(1, { title: "mine" }).outcome;
      expect([rows.get(1).title, db.conflicts[0].fields]).to.eql(["theirs", ["title"]]);
      await db.conflicts[0].resolve("mine").outcome;
      expect([rows.get(1).title, db.conflicts]).to.eql(["mine", []]);
    });

    it("goes on with the choice of onConflict", async () => {
      const { db, rows, saveAsColleague } = await setUpPut({ onConflict: () => "mine" });
      saveAsColleague(1, { title: "theirs" });
      await db.notes.update(1, { title: "mine" }).outcome;
      expect([rows.get(1).title, faults]).to.eql(["mine", []]);
    });
  });
}
