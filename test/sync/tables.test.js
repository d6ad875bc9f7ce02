import { collection } from "marea/query";
import { rest, sync } from "marea/sync";
import { afterTest, expect, gate } from "../support/index.js";
import { freshClient } from "../support/server.js";
import { after, loseAnswer, refusalOf, setUpShop } from "./shop.js";
import { until } from "../outbox/support.js";

const table = (options) => ({ rows: collection(), server: rest("/rows"), ...options });

describe("a declaration", () => {
  it("names the tables when a ref has an unknown one", () => {
    expect(() => sync({ a: table({ refs: { b: "bees" } }), b: table() })).to.throw(
      /a\.b names the table "bees". The tables are: a, b/,
    );
  });

  it("names the refs when an embed could follow two", () => {
    const tables = {
      teams: table({ embeds: { games: "games" } }),
      games: table({ refs: { home: "teams", away: "teams" } }),
    };
    expect(() => sync(tables)).to.throw(/teams\.games needs a ref.*home, away/);
  });

  it("may cascade from itself, even in a circle", async () => {
    const rows = [
      { id: 1, parent: 3 },
      { id: 2, parent: 1 },
      { id: 3, parent: 2 },
      { id: 4, parent: null },
    ];
    const server = { list: async () => rows, remove: gate().wait };
    const db = sync({
      nodes: table({
        server,
        refs: { parent: { table: "nodes", cascade: true } },
        cache: { client: freshClient() },
      }),
    });
    afterTest(db.detach);
    await db.nodes.list().load();
    db.nodes.remove(1);
    expect(db.nodes.list().data).to.eql([rows[3]]);
  });
});

describe("read-only and nested fields", () => {
  it("are not sent, though a form passes the whole row", async () => {
    const { db, server } = await setUpShop();
    await db.invoices.update(1, { ...db.invoices.rows(1).data, title: "new", total: 0, lines: [] })
      .outcome;
    expect(server.writes).to.eql(['PATCH /invoices/1 {"title":"new"}']);
  });

  it("follow the rows that they are computed from", async () => {
    const { db, show, rested } = await setUpShop();
    const shown = await show(
      () => `${db.invoices.get(1).data.total} ${db.invoices.get(1).data.customerName}`,
    );
    db.lines.update(1, { price: 15 });
    db.customers.update(1, { name: "Harbour" });
    await rested();
    expect(shown()).to.equal("35 Harbour");
  });

  it("show a new line of a new invoice at once, and in order", async () => {
    const { db, server, screen, rested } = await setUpShop();
    const held = gate();
    server.next.push(after(held));
    const { id } = db.invoices.create({ title: "new", customer: 1 });
    db.lines.create({ invoice: id, position: 2, price: 2 });
    db.lines.create({ invoice: id, position: 1, price: 1 });
    db.lines.update(2, { invoice: 2 });
    const expected = "invoice 1 [10], invoice 2 [20], new [1,2]";
    await rested();
    expect(screen()).to.equal(expected);
    await held.open();
    await rested();
    expect([screen(), db.waiting]).to.eql([expected, []]);
  });

  it("have a moved line in its new invoice, before anything has loaded again", async () => {
    const { db, server, screen, rested } = await setUpShop({ readFirst: false });
    server.intercept = (act, { method }) => (method === "GET" ? gate().promise : act());
    await db.lines.update(2, { invoice: 2 }).outcome;
    await rested();
    expect(screen()).to.equal("invoice 1 [10], invoice 2 [20]");
  });

  it("make no conflict of the user's own line for the invoice's removal", async () => {
    const { db, server } = await setUpShop();
    db.lines.update(1, { price: 15 });
    db.lines.create({ invoice: 1, position: 3, price: 5 });
    await db.invoices.remove(1).outcome;
    expect([db.conflicts, server.lines]).to.eql([[], []]);
  });

  for (const [what, act] of [
    ["added", (server) => server.add("lines", { invoice: 1, position: 3, price: 5 })],
    ["changed", (server) => server.change("lines", 1, { price: 5 })],
  ]) {
    it(`make a conflict of a line that a colleague has ${what}`, async () => {
      const { db, server } = await setUpShop();
      act(server);
      await db.invoices.remove(1).outcome;
      expect([db.conflicts[0].fields, server.writes]).to.eql([["lines"], []]);
    });
  }
});

describe("a cascade", () => {
  it("hides children and grandchildren with one request, and a refusal brings them back", async () => {
    const { db, server, screen, show, rested } = await setUpShop();
    const lines = await show(() => db.lines.list().data?.length);
    const held = gate();
    server.next.push(() => held.promise.then(refusalOf({})));
    db.customers.remove(1);
    await rested();
    expect([screen(), lines()]).to.eql(["", "0"]);
    await held.open();
    await rested();
    expect([screen(), lines(), server.writes]).to.eql([
      "invoice 1 [10,20], invoice 2 []",
      "2",
      ["DELETE /customers/1"],
    ]);
  });

  it("follows forget", async () => {
    const { db, rested } = await setUpShop();
    db.customers.rows.forget(1);
    await rested();
    expect(db.lines.rows(1).data).to.equal(undefined);
  });

  it("can be undone until its request leaves, and then takes the steps along that need its rows", async () => {
    const { db, server, screen, rested } = await setUpShop();
    await db.invoices.update(2, { title: "other" }).outcome;
    await db.lines.update(1, { price: 15 }).outcome;
    db.invoices.remove(1, { delay: 60_000 });
    db.undo();
    await rested();
    expect(screen()).to.equal("invoice 1 [15,20], other []");
    await db.invoices.remove(1).outcome;
    db.undo();
    await rested();
    expect([screen(), db.canUndo, server.invoices.length]).to.eql(["invoice 2 []", false, 1]);
  });
});

describe("merge", () => {
  const notesOf = (server) => server.find("invoices", 1).notes;

  it("keeps both users' tags, and undo takes back only the user's", async () => {
    const { db, server, rested } = await setUpShop();
    server.change("invoices", 1, { tags: ["a", "theirs"] });
    await db.invoices.update(1, { tags: ["a", "mine"] }).outcome;
    expect(server.find("invoices", 1).tags).to.eql(["a", "theirs", "mine"]);
    server.change("invoices", 1, { tags: ["a", "theirs", "mine", "later"] });
    db.undo();
    await rested();
    expect(server.find("invoices", 1).tags).to.eql(["a", "theirs", "later"]);
  });

  it("joins each waiting keystroke with the colleague's words", async () => {
    const { db, server } = await setUpShop();
    server.change("invoices", 1, { notes: "please pay in ten days" });
    db.invoices.update(1, { notes: "pay in ten days n" });
    await db.invoices.update(1, { notes: "pay in ten days net" }).outcome;
    expect([notesOf(server), db.conflicts]).to.eql(["please pay in ten days net", []]);
  });

  it("joins nothing twice after a lost answer", async () => {
    const { db, server } = await setUpShop();
    server.change("invoices", 1, { notes: "please pay in ten days" });
    server.next.push(loseAnswer);
    const { outcome } = db.invoices.update(1, { notes: "pay in ten days net" });
    await until(() => db.status === "retrying");
    db.flush();
    await outcome;
    expect([notesOf(server), db.conflicts]).to.eql(["please pay in ten days net", []]);
  });

  it("leaves a conflict when both have changed the same word", async () => {
    const { db, server } = await setUpShop();
    server.change("invoices", 1, { notes: "pay in five days" });
    await db.invoices.update(1, { notes: "pay in six days" }).outcome;
    expect([notesOf(server), db.conflicts[0].fields]).to.eql(["pay in five days", ["notes"]]);
  });
});
