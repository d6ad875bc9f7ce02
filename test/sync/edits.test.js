import { IoError, State, create, isTempId } from "marea";
import { collection } from "marea/query";
import { offline, rest, sync } from "marea/sync";
import {
  afterTest,
  expect,
  fakeClock,
  faults,
  gate,
  itInDevelopment,
  makeStore,
  tick,
  warnings,
} from "../support/index.js";
import { refuse, setUpNotes } from "./support.js";

describe("an edit of marea/sync", () => {
  it("shows a new row once when its push comes first, with other values than the defaults", async () => {
    const table = { defaults: () => ({ author: "you" }) };
    const { db, notes, server, titles } = await setUpNotes({ table });
    server.next.push(gate().wait);
    db.notes.create({ title: "new", done: false });
    await tick();
    notes.receive({ id: 3, version: 1, title: "new", done: false, author: "user 7" });
    expect(titles()).to.equal("note 1, note 2, new");
  });

  it("shows a row that undo creates again once when its push comes first, with new stamps", async () => {
    const { db, notes, server, titles, saveAsColleague } = await setUpNotes();
    notes.receive(saveAsColleague(2, { createdAt: 1000, updatedAt: 2000 }));
    await db.notes.remove(2).outcome;
    server.next.push(gate().wait);
    db.undo();
    await tick();
    const stamps = { createdAt: 3000, updatedAt: 3000 };
    notes.receive({ id: 3, version: 1, title: "note 2", done: false, ...stamps });
    expect(titles()).to.equal("note 1, note 2");
  });

  it("lists a new row that fell with a refused creation under its temporary id", async () => {
    const { db, server } = await setUpNotes();
    server.next.push(refuse);
    const parent = db.notes.create({ title: "parent" });
    const child = db.notes.create({ title: "child", noteId: parent.id });
    await child.outcome;
    expect(db.refused[0].dependants.map(({ id }) => id)).to.eql([child.id]);
  });

  it("shows a new row at once, and sends a later edit with its real id", async () => {
    const { db, notes, requests, titles } = await setUpNotes();
    const { id } = db.notes.create({ title: "new" });
    const { outcome } = db.notes.update(id, { title: "newer" });
    expect([isTempId(id), notes(id).validate.is(State.Adding), titles()]).to.eql([
      true,
      true,
      "note 1, note 2, newer",
    ]);
    await outcome;
    expect(requests).to.eql(['create {"title":"new"}', 'update 3 {"title":"newer"}']);
  });

  it("sends only the fields that differ, and nothing if none does", async () => {
    const { db, requests } = await setUpNotes();
    await db.notes.update(1, { title: "note 1", done: true }).outcome;
    await db.notes.update(1, { done: true }).outcome;
    expect(requests).to.eql(['update 1 {"done":true}']);
  });

  it("shows a table's defaults, and does not send them", async () => {
    const { db, notes, requests } = await setUpNotes({
      table: { defaults: () => ({ author: "me" }) },
    });
    const { id, outcome } = db.notes.create({ title: "new" });
    expect(notes(id).data.author).to.equal("me");
    await outcome;
    expect(requests).to.eql(['create {"title":"new"}']);
  });

  it("sends a typed word as one request", async () => {
    const { db, requests } = await setUpNotes();
    const clock = fakeClock();
    for (const title of ["a", "ab", "abc"]) {
      db.notes.update(1, { title }, { delay: 400 });
      await clock.advance(300);
    }
    expect(requests).to.eql([]);
    await clock.advance(100);
    expect(requests).to.eql(['update 1 {"title":"abc"}']);
  });

  it("never shows a subscriber an older text while the user types", async () => {
    const { db, list, notes } = await setUpNotes();
    const seen = [];
    afterTest(list().subscribe(() => seen.push(notes(1).data.title)));
    for (const title of ["a", "ab", "abc"]) db.notes.update(1, { title }, { delay: 10 });
    await db.store.settled();
    expect(seen.filter((title, index) => title !== seen[index - 1])).to.eql(["a", "ab", "abc"]);
  });

  it("does not let a later edit overtake a delayed one", async () => {
    const { db, requests } = await setUpNotes();
    db.notes.update(1, { title: "typed" }, { delay: 60_000 });
    await db.notes.remove(2).outcome;
    expect(requests).to.eql(['update 1 {"title":"typed"}', "remove 2"]);
  });

  it("has the newest version when a push comes between the answers to several edits", async () => {
    const { db, notes, server } = await setUpNotes();
    const second = gate();
    server.next.push(undefined, second.wait);
    for (const title of ["a", "b", "c"]) db.notes.update(1, { title });
    await tick();
    notes.receive({ id: 1, version: 3, title: "b", done: false });
    second.open();
    await db.store.settled();
    expect(notes(1).data.version).to.equal(4);
  });

  it("counts the removal of a row that is gone as done", async () => {
    const { db, rows } = await setUpNotes();
    rows.delete(1);
    expect((await db.notes.remove(1).outcome).status).to.equal("done");
  });

  it("tries three more times after a 503, and is then refused", async () => {
    const { db, server, requests } = await setUpNotes();
    const clock = fakeClock();
    server.next = Array(4).fill(() => Promise.reject(new IoError(503)));
    db.notes.update(1, { done: true });
    await clock.advance(20_000);
    expect([requests.length, db.refused.length]).to.eql([4, 1]);
  });

  it("pauses at a 401 until flush", async () => {
    const { db, server, rows } = await setUpNotes();
    server.next.push(() => Promise.reject(new IoError(401)));
    const { outcome } = db.notes.update(1, { done: true });
    await tick();
    expect([db.status, db.waiting[0].isSent]).to.eql(["paused", true]);
    db.flush();
    await outcome;
    expect([db.status, rows.get(1).done]).to.eql(["idle", true]);
  });

  it("sends an object with a toJSON as what that gives", async () => {
    class Money {
      cents = 150;
      toJSON() {
        return (this.cents / 100).toFixed(2);
      }
    }
    const { db, requests } = await setUpNotes();
    await db.notes.update(1, { prices: [new Money()] }).outcome;
    expect(requests).to.eql(['update 1 {"prices":["1.50"]}']);
  });

  it("sends the fields as they were at the call, even from a reactive proxy", async () => {
    const { db, rows } = await setUpNotes();
    const plan = new Proxy({ days: [new Date(0)] }, {});
    const { outcome } = db.notes.update(1, { plan }, { delay: 10 });
    plan.days.push(new Date(1));
    await outcome;
    expect(rows.get(1).plan).to.eql({ days: [new Date(0)] });
  });

  it("does not merge an answer such as { ok: true } into its row", async () => {
    const { db, notes } = await setUpNotes({ server: { update: async () => ({ ok: true }) } });
    await db.notes.update(1, { done: true }).outcome;
    expect(notes(1).data).to.eql({ id: 1, version: 1, title: "note 1", done: true });
  });

  const NOT_JSON = {
    File: (text) => new File([text], "same.txt"),
    Set: (text) => new Set([text]),
    Map: (text) => new Map([["key", text]]),
  };
  for (const [type, make] of Object.entries(NOT_JSON)) {
    it(`sends a second ${type} that replaces the first`, async () => {
      const { db, requests } = await setUpNotes();
      db.notes.update(1, { value: make("a") });
      await db.notes.update(1, { value: make("b") }).outcome;
      expect([requests.length, faults]).to.eql([2, []]);
    });
  }

  it("goes in order with the application's own actions", async () => {
    const like = gate();
    const controller = create.controller(({ actions }) => ({ like: () => actions.io(like.wait) }));
    const { db, requests } = await setUpNotes({ options: { model: {}, controller } });
    db.dispatch(["like"]);
    db.notes.remove(1);
    await tick();
    expect([db.waiting.map(({ kind }) => kind), requests]).to.eql([["action", "remove"], []]);
    await like.open();
    expect(requests).to.eql(["remove 1"]);
  });
});

describe("a refused edit", () => {
  it("is taken back with one fault, and can be sent again with other fields", async () => {
    const { db, server, titles } = await setUpNotes();
    server.next.push(refuse);
    await db.notes.update(1, { title: "bad" }).outcome;
    expect([titles(), faults.length]).to.eql(["note 1, note 2", 1]);
    expect(db.refused[0].error).to.eql({
      type: 422,
      message: "Not allowed.",
      data: { field: "title" },
    });
    await db.refused[0].retry({ title: "good" });
    expect([titles(), db.refused]).to.eql(["good, note 2", []]);
  });

  it("is noticed when a server function returns the Response itself", async () => {
    const remove = async () => Response.json({ message: "Not yours." }, { status: 403 });
    const { db, titles } = await setUpNotes({ server: { remove } });
    await db.notes.remove(1).outcome;
    expect([db.refused[0].error.message, titles()]).to.eql(["Not yours.", "note 1, note 2"]);
  });

  it("keeps the edits that fell with a creation, and brings them back", async () => {
    const { db, server, rows } = await setUpNotes();
    server.next.push(refuse);
    const { id, outcome } = db.notes.create({ title: "new" });
    db.notes.update(id, { done: true });
    await outcome;
    await tick();
    expect(db.refused.map(({ dependants }) => dependants.length)).to.eql([1]);
    await db.refused[0].retry();
    await db.store.settled();
    expect(rows.get(3)).to.include({ title: "new", done: true });
  });

  it("takes its row off the screen after a 404", async () => {
    const { db, rows, titles } = await setUpNotes();
    rows.delete(1);
    await db.notes.update(1, { done: true }).outcome;
    expect([titles(), db.refused[0].error.type]).to.eql(["note 2", 404]);
  });
});

describe("marea/sync, given bad input", () => {
  const server = rest("/notes");
  const MISTAKES = {
    "a table with no collection": [() => sync({ notes: { server } }), /"notes" is not/],
    "a version with no read": [
      () => sync({ notes: { rows: collection({ version: "v" }), server: {} } }),
      /needs a read function/,
    ],
    "a table named as a member": [
      () => sync({ undo: { rows: collection(), server } }),
      /cannot be named "undo"/,
    ],
    "a wrong idType": [
      () => sync({ notes: { rows: collection(), server, idType: Date } }),
      /String or Number/,
    ],
    "storage that is not offline()": [() => sync({}, { storage: localStorage }), /what offline/],
    "storage with no key": [() => offline({ version: 1 }), /key/],
    "a method that rest lacks": [() => rest("/notes", { method: "POST" }), /"PATCH" or "PUT"/],
  };
  for (const [title, [make, message]] of Object.entries(MISTAKES)) {
    it(`names ${title}`, () => expect(make).to.throw(message));
  }

  it("names a row that is not loaded", async () => {
    const { db } = await setUpNotes();
    expect(() => db.notes.update(9, { done: true })).to.throw(/notes.*9/);
  });

  it("names a call from a recipe", async () => {
    const { db } = await setUpNotes();
    const store = makeStore({}, ({ produce }) => ({ go: () => produce(() => db.notes.remove(1)) }));
    expect((await store.bound.go()).error.message).to.match(/notes.remove.*recipe/);
  });

  it("names a value that contains itself", async () => {
    const { db } = await setUpNotes();
    const parent = {};
    parent.child = parent;
    expect(() => db.notes.update(1, { parent })).to.throw(/circular|cyclic/i);
  });

  it("names a row that is passed in place of its id", async () => {
    const { db, notes } = await setUpNotes();
    expect(() => db.notes.remove(notes(1).data)).to.throw(/the row's id, and not the row/);
  });

  it("names a delay that is passed in place of the options", async () => {
    const { db } = await setUpNotes();
    expect(() => db.notes.remove(1, 400)).to.throw(/delay: 400/);
  });

  itInDevelopment("warns of a misspelt option", async () => {
    await setUpNotes({ options: { storge: offline({ key: "unused", version: 1 }) } });
    expect(warnings("unknown-option")[0]).to.match(/"storge".*"storage"/);
  });

  it("names a batch that is no function", async () => {
    const { db } = await setUpNotes();
    expect(() => db.batch([])).to.throw(/batch takes a function/);
  });

  it("names an edit after end()", async () => {
    const { db } = await setUpNotes();
    await db.end();
    expect(() => db.notes.create({})).to.throw(/has ended/);
  });
});
