import { IoError } from "marea";
import { offline } from "marea/sync";
import { freshKey, until } from "../outbox/support.js";
import { expect, fakeClock, gate, mount, text } from "../support/index.js";
import { freshClient } from "../support/server.js";
import { after, loseAnswer, loseRequest, refusalOf, setUpShop } from "./shop.js";
import { refuse, setUpNotes } from "./support.js";

const stored = (key = freshKey()) => ({
  storage: offline({ key, version: 1, client: freshClient({ staleTime: Infinity }) }),
});
const badTitle = refusalOf({ title: ["Too short."] });

for (const [title, optionsOf] of [
  ["with no storage", () => ({})],
  ["with storage", stored],
]) {
  describe(`refusals and conflicts follow the newest edit, ${title}`, () => {
    const setUp = (more) => setUpShop({ options: optionsOf(), ...more });

    it("a later edit ends a refusal, and its fault can no longer send the old value", async () => {
      const { db, server, screen, rested } = await setUp();
      server.next.push(badTitle);
      await db.invoices.update(1, { title: "Tide tab" }).outcome;
      const [fault] = db.store.model.errors;
      await db.invoices.update(1, { title: "Tide tables" }).outcome;
      await fault.retry();
      await rested();
      expect([db.refused, db.store.model.errors, server.find("invoices", 1).title]).to.eql([
        [],
        [],
        "Tide tables",
      ]);
      expect(screen()).to.match(/^Tide tables/);
    });

    it("an edit that needs no request takes just its field out", async () => {
      const { db, server } = await setUp();
      server.next.push(badTitle);
      await db.invoices.update(1, { title: "x", status: "paid" }).outcome;
      db.invoices.update(1, { title: "invoice 1" });
      await db.refused[0].retry();
      expect(server.writes.at(-1)).to.equal('PATCH /invoices/1 {"status":"paid"}');
    });

    it("so does an undo", async () => {
      const { db, server, rested } = await setUp();
      await db.invoices.update(1, { title: "saved" }).outcome;
      server.next.push(badTitle);
      await db.invoices.update(1, { title: "x" }).outcome;
      db.undo();
      await rested();
      expect(db.refused).to.eql([]);
    });

    it("an update corrects a refused creation", async () => {
      const { db, server } = await setUp();
      server.next.push(refusalOf({ name: ["Too short."] }));
      const { id, outcome } = db.customers.create({ name: "x" });
      await outcome;
      db.customers.update(id, { name: "Harbour" });
      await db.refused[0].retry();
      expect(server.customers.map(({ name }) => name)).to.eql(["Ferry", "Harbour"]);
    });

    for (const [what, act] of [
      ["a new title", (db) => db.invoices.update(1, { title: "newer" })],
      ["the user's removal", (db) => db.invoices.remove(1)],
      ["the removal of its customer", (db) => db.customers.remove(1)],
    ]) {
      it(`${what} ends a conflict`, async () => {
        const { db, server, rested } = await setUp();
        server.change("invoices", 1, { title: "theirs" });
        await db.invoices.update(1, { title: "mine" }).outcome;
        await rested();
        expect(db.conflicts).to.have.length(1);
        await act(db).outcome;
        expect(db.conflicts).to.eql([]);
      });
    }

    it("a colleague's removal leaves a refusal, so that its text can be recovered", async () => {
      const { db, server } = await setUp();
      server.next.push(badTitle);
      await db.invoices.update(1, { title: "typed" }).outcome;
      db.invoices.rows.forget(1);
      expect(db.refused[0].fields).to.eql({ title: "typed" });
    });

    it("a value that was refused is not the user's own", async () => {
      const { db, server } = await setUp();
      server.next.push(refusalOf({}));
      await db.invoices.update(1, { status: "approved" }).outcome;
      server.change("invoices", 1, { status: "approved" });
      await db.invoices.update(1, { status: "wontfix" }).outcome;
      expect([db.conflicts[0].theirs.status, server.find("invoices", 1).status]).to.eql([
        "approved",
        "approved",
      ]);
    });

    it("nor is an earlier value of the user's that a colleague has gone back to", async () => {
      const { db, server, client, rested } = await setUp({ readFirst: false });
      for (const status of ["doing", "review"]) await db.invoices.update(1, { status }).outcome;
      await rested();
      const { outcome } = db.invoices.update(1, { status: "done" }, { delay: 60_000 });
      server.change("invoices", 1, { status: "doing" });
      await client.invalidateQueries();
      await rested();
      db.flush();
      await outcome;
      expect([db.conflicts.length, server.find("invoices", 1).status]).to.eql([1, "doing"]);
    });

    it("nor is a value that is pushed while the edit waits to be retried", async () => {
      const { db, server } = await setUp({ readFirst: false });
      server.next.push(loseRequest);
      const { outcome } = db.invoices.update(1, { status: "mine" });
      await until(() => db.status === "retrying");
      db.invoices.rows.receive(server.change("invoices", 1, { status: "theirs" }));
      db.flush();
      await outcome;
      expect([db.conflicts.length, server.find("invoices", 1).status]).to.eql([1, "theirs"]);
    });

    it("nor is a value that was pushed during the last save, until a load has decided", async () => {
      const { db, server, rested } = await setUp({ readFirst: false });
      const pushBeforeAnswer = async (act) => {
        const answer = await act();
        db.invoices.rows.receive(server.change("invoices", 1, { status: "theirs" }));
        return answer;
      };
      server.next.push(pushBeforeAnswer);
      await db.invoices.update(1, { status: "first" }).outcome;
      await db.invoices.update(1, { status: "second" }).outcome;
      expect([db.conflicts.length, server.find("invoices", 1).status]).to.eql([1, "theirs"]);

      await db.conflicts[0].resolve("mine").outcome;
      await rested();
      await db.invoices.update(1, { status: "third" }).outcome;
      expect([db.conflicts.length, server.find("invoices", 1).status]).to.eql([0, "third"]);
    });

    it("nor is a value that was pushed between two waiting edits of its field", async () => {
      const { db, server, rested } = await setUp({ readFirst: false });
      const held = gate();
      server.next.push((act) => act(), after(held));
      const first = db.invoices.update(1, { tags: ["a", "first"] });
      db.invoices.update(2, { title: "in between" });
      const second = db.invoices.update(1, { tags: ["first"] });
      await first.outcome;
      await rested();
      db.invoices.rows.receive(server.change("invoices", 1, { tags: ["a", "first", "theirs"] }));
      await held.open();
      await second.outcome;
      expect(server.find("invoices", 1).tags).to.eql(["first", "theirs"]);
    });

    it("nor is the colleague's part of a merged value", async () => {
      const onConflict = ({ mine, theirs }) => ({
        tags: [...new Set([...theirs.tags, ...mine.tags])],
      });
      const { db, server } = await setUp({ invoices: { merge: {}, onConflict } });
      server.change("invoices", 1, { tags: ["a", "bot"] });
      db.invoices.update(1, { tags: ["a", "x"] });
      await db.invoices.update(1, { tags: ["a", "x", "y"] }).outcome;
      expect(server.find("invoices", 1).tags).to.eql(["a", "bot", "x", "y"]);
    });

    it("a value that the server has trimmed is, after a lost answer", async () => {
      const { db, server } = await setUp();
      server.next.push(loseAnswer);
      db.invoices.update(1, { title: "first " });
      const { outcome } = db.invoices.update(1, { title: "second" });
      await until(() => db.status === "retrying");
      expect(db.waiting.map(({ error }) => error?.message)).to.eql(["Failed to fetch", undefined]);
      db.flush();
      await outcome;
      expect([db.conflicts, server.find("invoices", 1).title]).to.eql([[], "second"]);
    });

    it("joined calls that the server has no objection to are sent again", async () => {
      const { db, server } = await setUp();
      server.next.push(badTitle);
      db.invoices.update(1, { status: "paid" }, { delay: 400 });
      db.invoices.update(1, { title: "x" }, { delay: 400 });
      db.flush();
      await until(() => server.find("invoices", 1).status === "paid");
      expect(db.refused.map(({ fields, error }) => [fields, error.fields])).to.eql([
        [{ title: "x" }, { title: ["Too short."] }],
      ]);
    });
  });
}

describe("a refusal", () => {
  it("keeps its field errors through a reload, and follows an edit in another tab", async () => {
    const key = freshKey();
    const first = await setUpShop({ options: stored(key) });
    first.server.next.push(badTitle);
    await first.db.invoices.update(1, { title: "x" }).outcome;
    const second = await setUpShop({ server: first.server, options: stored(key) });
    await until(() => second.db.refused.length);
    expect(second.db.refused[0].error.fields).to.eql({ title: ["Too short."] });
    second.db.invoices.update(1, { title: "long enough" });
    await until(() => !first.db.refused.length);
  });

  it("has the fields of an error that one's own server function throws", async () => {
    const { db, server } = await setUpNotes();
    server.next.push(() =>
      Promise.reject(Object.assign(new Error("No."), { fields: { title: ["Taken."] } })),
    );
    await db.notes.update(1, { title: "x" }).outcome;
    expect(db.refused[0].error.fields).to.eql({ title: ["Taken."] });
  });

  it("ends its idempotency key", async () => {
    const keys = [];
    const update = async ({ uuid, row }) => (keys.push(uuid) === 1 ? refuse() : row);
    const { db } = await setUpNotes({ server: { update } });
    await db.notes.update(1, { title: "x" }).outcome;
    await db.refused[0].retry();
    expect(new Set(keys).size).to.equal(2);
  });
});

describe("delayed edits", () => {
  it("are saved every five seconds while the user types on", async () => {
    const { db, requests } = await setUpNotes();
    const clock = fakeClock();
    for (let key = 1; key <= 55; key++) {
      db.notes.update(1, { title: `text ${key}` }, { delay: 400 });
      await clock.advance(200);
    }
    expect(requests).to.have.length(2);
  });

  const isAsked = () => !dispatchEvent(new Event("beforeunload", { cancelable: true }));

  it("have the browser ask before leaving, unless they are stored or that is turned off", async () => {
    const answers = [];
    for (const options of [{}, { warnOnLeave: false }, stored()]) {
      const { db, server } = await setUpShop({ options });
      const held = gate();
      server.next.push(after(held));
      answers.push(isAsked());
      const { outcome } = db.invoices.remove(2, { delay: 5000 });
      answers.push(isAsked());
      db.flush();
      await held.open();
      await outcome;
    }
    expect(answers).to.eql([false, true, false, false, false, false]);
  });

  it("leave with keepalive at a pagehide that comes while the page is still visible", async () => {
    const { db, server } = await setUpShop({ readFirst: false });
    let isKeptAlive;
    server.next.push((act, { keepalive }) => ((isKeptAlive = keepalive), act()));
    const { outcome } = db.invoices.update(1, { title: "x" }, { delay: 5000 });
    dispatchEvent(new Event("pagehide"));
    await outcome;
    dispatchEvent(new Event("pageshow"));
    expect(isKeptAlive).to.equal(true);
  });
});

describe("an edit is not lost or overwritten", () => {
  it("when the read after a 412 lacks the field", async () => {
    const app = await setUpNotes({
      server: { read: async ({ id }) => ({ id, version: app.rows.get(id).version }) },
    });
    app.saveAsColleague(1, { title: "theirs" });
    await app.db.notes.update(1, { title: "mine" }).outcome;
    expect([app.db.conflicts.length, app.rows.get(1).title]).to.eql([1, "theirs"]);
  });

  it("when 1,010 creations are undone as one step", async function () {
    this.timeout(60_000);
    const { db, rows, requests } = await setUpNotes();
    db.batch(() =>
      Array.from({ length: 1010 }, (_, index) => db.notes.create({ title: `new ${index}` })),
    );
    await db.store.settled();
    db.undo();
    await db.store.settled();
    expect([rows.size, requests.filter((line) => /\d{16}/.test(line))]).to.eql([2, []]);
  });

  it("when two users remove one row and both undo", async () => {
    const first = await setUpShop();
    const second = await setUpShop({ server: first.server });
    for (const { db } of [first, second]) await db.lines.remove(1).outcome;
    for (const { db } of [first, second]) db.undo();
    await first.rested();
    expect(first.server.lines.map(({ price }) => price).sort()).to.eql([10, 20]);
  });

  it("when a field is a bigint, or is named like a member of every object", async () => {
    const update = async ({ id, fields }) => app.saveAsColleague(id, fields);
    const app = await setUpNotes({ server: { update } });
    const fields = { cents: 11n, constructor: "a", valueOf: 2 };
    expect((await app.db.notes.update(1, fields).outcome).status).to.equal("done");
    expect(app.rows.get(1)).to.include(fields);
  });

  it("when update is given the base of another row", async () => {
    const { db, notes } = await setUpNotes();
    expect(() => db.notes.update(1, { title: "x" }, { base: notes(2).data })).to.throw(
      /base of another row/,
    );
  });

  it("when its id is too large for a number", async () => {
    const { db, notes, requests } = await setUpNotes();
    notes.receive({ id: 2 ** 60, version: 1, title: "far" });
    await db.notes.remove(2 ** 60).outcome;
    expect([db.refused[0].error.message, requests]).to.satisfy(
      ([message, sent]) => /as text/.test(message) && !sent.length,
    );
  });

  it("when a creation with its own key loses its answer", async () => {
    let count = 0;
    async function create({ fields }) {
      if (++count > 1) throw new IoError(409);
      app.saveAsColleague(fields.id, fields);
      throw new TypeError("Failed to fetch");
    }
    const app = await setUpNotes({ server: { create } });
    const { outcome } = app.db.notes.create({ id: 7, title: "own" });
    await until(() => app.db.status === "retrying");
    app.db.flush();
    expect([(await outcome).status, count]).to.eql(["done", 1]);
  });
});

describe("a temporary id in an element's first model", () => {
  it("is replaced by the real one", async () => {
    const { db, server, rested } = await setUpShop();
    const held = gate();
    server.next.push(after(held));
    const { id } = db.customers.create({ name: "Harbour" });
    const element = await mount({ model: { id }, view: ({ model }) => model.id });
    await held.open();
    await rested();
    expect(text(element)).to.equal("11");
  });
});
