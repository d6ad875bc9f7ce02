import { until } from "../outbox/support.js";
import { expect, gate } from "../support/index.js";
import { after, loseAnswer, loseRequest, refusalOf, setUpShop } from "./shop.js";

/** Waits for an edit to end, with no pause before its retries. */
async function outcomeOf(db, { outcome }) {
  let ended;
  outcome.then((value) => (ended = value));
  await until(() => (db.status === "retrying" && db.flush(), ended));
  return ended;
}

const namesOn = (server) => server.customers.map(({ name }) => name).join();
const failWith = (status) => refusalOf({}, status);

describe("a creation with readFirst", () => {
  const doneBut = (status) => (act) => (act(), failWith(status)());
  const CASES = {
    "a lost answer": [[loseAnswer], "Ferry,Harbour"],
    "a lost request": [[loseRequest], "Ferry,Harbour"],
    "a 500 after it was saved": [[doneBut(500)], "Ferry,Harbour"],
    "a 504 after it was saved": [[doneBut(504)], "Ferry,Harbour"],
    "a 504 with nothing saved yet": [[failWith(504)], "Ferry", "unknown"],
    "three 500s": [[500, 500, 500].map(failWith), "Ferry", 500],
  };
  for (const [title, [faults, names, type]] of Object.entries(CASES)) {
    it(`is not doubled by ${title}`, async () => {
      const { db, server } = await setUpShop();
      server.next.push(...faults);
      await outcomeOf(db, db.customers.create({ name: "Harbour " }));
      expect([namesOn(server), db.refused[0]?.error.type]).to.eql([names, type]);
    });
  }

  it("is unknown if the list has gained two rows like it", async () => {
    const { db, server } = await setUpShop();
    server.next.push((act) => (act(), loseAnswer(act)));
    await outcomeOf(db, db.customers.create({ name: "Harbour" }));
    expect([db.refused[0].error.type, server.writes.length]).to.eql(["unknown", 1]);
  });

  it("shares one read with the others of its run, and takes none of their rows for its own", async () => {
    const { db, server } = await setUpShop({ shows: false });
    server.next.push(
      (act) => act(),
      (act) => act(),
      loseRequest,
    );
    const [, , last] = [1, 2, 3].map(() => db.customers.create({ name: "Twin" }));
    await outcomeOf(db, last);
    expect(namesOn(server)).to.equal("Ferry,Twin,Twin,Twin");
    expect(server.requests.slice(0, 4).map((line) => line.split(" ")[0])).to.eql([
      "GET",
      "POST",
      "POST",
      "POST",
    ]);
  });

  it("is sent although the list is refused", async () => {
    const { db, server } = await setUpShop({ shows: false });
    server.intercept = (act, { method }) => (method === "GET" ? failWith(403)() : act());
    expect((await db.customers.create({ name: "Harbour" }).outcome).status).to.equal("done");
  });

  it("takes no 202's body for its row", async () => {
    const { db, server } = await setUpShop({ readFirst: false });
    server.next.push(() => Response.json({ id: 900, status: "queued" }, { status: 202 }));
    const { id, outcome } = db.customers.create({ name: "Harbour" });
    db.customers.update(id, { name: "Port" });
    await outcome;
    expect([db.refused[0].error.type, server.writes.length]).to.eql(["unknown", 1]);
  });

  it("is not sent again after a 201 that says nothing, and the message names the cause", async () => {
    const { db, server } = await setUpShop({ readFirst: false });
    server.next.push((act) => (act(), new Response(null, { status: 201 })));
    await db.customers.create({ name: "Harbour" }).outcome;
    expect(db.refused[0].error.message).to.match(/no id, and no Location/);
    await db.refused[0].retry();
    expect(namesOn(server)).to.equal("Ferry,Harbour");
  });
});

describe("a removal", () => {
  const page = (status) => () =>
    new Response("<h1>Not here</h1>", { status, headers: { "content-type": "text/html" } });

  it("is refused by a proxy's 404, and its row stays", async () => {
    const { db, server, screen, rested } = await setUpShop();
    server.next.push(page(404));
    await db.invoices.remove(2).outcome;
    await rested();
    expect([db.refused.length, screen()]).to.eql([1, "invoice 1 [10,20], invoice 2 []"]);
  });

  it("pauses when it is sent on to a sign-in page", async () => {
    const { db, server, rested } = await setUpShop();
    const redirected = { redirected: { value: true }, url: { value: `${location.origin}/login` } };
    server.next.push(() => Object.defineProperties(page(404)(), redirected));
    db.invoices.remove(2);
    await rested();
    expect([db.status, db.waiting.length]).to.eql(["paused", 1]);
  });
});

describe("a command", () => {
  const statusOf = (db) => db.invoices.rows(1).data.status;

  it("shows its fields at once, waits for the lines, and ends the row's history", async () => {
    const { db, server } = await setUpShop({ options: { parallel: 6 } });
    const held = gate();
    server.next.push(after(held));
    db.lines.update(1, { price: 15 });
    const { outcome } = db.invoices.run(1, "send", { copy: true });
    expect(statusOf(db)).to.equal("sent");
    expect(db.waiting[1]).to.include({ kind: "command", table: "invoices", id: 1, name: "send" });
    await until(() => server.writes.length);
    await held.open();
    await outcome;
    expect([server.writes, db.canUndo]).to.eql([
      ['PATCH /lines/1 {"price":15}', 'POST /invoices/1/send {"copy":true}'],
      false,
    ]);
  });

  it("is blocked by a refused line, until that is discarded", async () => {
    const { db, server } = await setUpShop();
    server.next.push(refusalOf({}));
    db.lines.update(1, { price: -1 });
    await db.invoices.run(1, "send").outcome;
    expect([db.refused[1].error.type, server.sentCount, statusOf(db)]).to.eql([
      "blocked",
      0,
      "draft",
    ]);
    db.refused[0].discard();
    await db.invoices.run(1, "send").outcome;
    expect([db.refused, server.sentCount]).to.eql([[], 1]);
  });

  it("is blocked by a colleague's change, and Retry acts on the row as it is now", async () => {
    const { db, server, rested } = await setUpShop();
    server.change("lines", 1, { price: 99 });
    await db.invoices.run(1, "send").outcome;
    await rested();
    expect([db.refused[0].error.type, server.sentCount]).to.eql(["blocked", 0]);
    await db.refused[0].retry();
    expect(server.sentCount).to.equal(1);
  });

  for (const [title, fault, type, count] of [
    ["a lost answer", loseAnswer, "unknown", 1],
    ["a 502", failWith(502), "unknown", 0],
    ["a 503", failWith(503), undefined, 1],
  ]) {
    it(`is not repeated blindly after ${title}`, async () => {
      const { db, server } = await setUpShop();
      server.next.push(fault);
      await outcomeOf(db, db.invoices.run(1, "send"));
      expect([db.refused[0]?.error.type, server.sentCount]).to.eql([type, count]);
    });
  }

  it("names the commands when it is given another", async () => {
    const { db } = await setUpShop();
    expect(() => db.invoices.run(1, "sned")).to.throw(/no command "sned". Its commands are: send/);
  });
});
