import { collection } from "marea/query";
import { rest, sync } from "marea/sync";
import { expect, gate } from "../support/index.js";
import { after, loseRequest, refusalOf, setUpShop } from "./shop.js";

/** Holds every write, and gives the addresses of those that have left. */
async function leftWhileHeld(makeEdits, parallel = 6) {
  const { db, server, rested } = await setUpShop({ readFirst: false, options: { parallel } });
  const held = gate();
  server.intercept = (act, { method }) => (method === "GET" ? act() : after(held)(act));
  await makeEdits(db, rested);
  await rested();
  const left = server.writes.map((line) => line.split(" ")[1]);
  await held.open();
  await rested();
  expect([db.waiting, db.refused]).to.eql([[], []]);
  return left;
}

describe("parallel", () => {
  const threeRows = (db) => {
    db.invoices.update(2, { title: "a" });
    for (const id of [1, 2]) db.lines.update(id, { price: 0 });
  };

  it("sends edits of unrelated rows together, up to its number", async () => {
    expect(await leftWhileHeld(threeRows)).to.eql(["/invoices/2", "/lines/1", "/lines/2"]);
    expect(await leftWhileHeld(threeRows, 2)).to.eql(["/invoices/2", "/lines/1"]);
    expect(await leftWhileHeld(threeRows, 1)).to.eql(["/invoices/2"]);
  });

  const ORDERED = {
    "one row": (db) => ["a", "b"].forEach((title) => db.invoices.update(1, { title })),
    "a row and one that it referred to": (db) => [
      db.lines.update(1, { invoice: 2 }),
      db.invoices.remove(1),
    ],
    "a row and one that it will refer to": (db) => [
      db.invoices.update(2, { title: "a" }),
      db.lines.update(1, { invoice: 2 }),
    ],
    "two new rows of a table": (db) => ["a", "b"].forEach((name) => db.customers.create({ name })),
    "a removal and the creation that undoes it": async (db, rested) => {
      db.lines.remove(1);
      await rested();
      db.undo();
    },
    "a grandchild and a removal": (db) => [
      db.lines.update(1, { price: 0 }),
      db.customers.remove(1),
    ],
  };
  for (const [title, makeEdits] of Object.entries(ORDERED)) {
    it(`keeps the order of ${title}`, async () => {
      expect(await leftWhileHeld(makeEdits)).to.have.length(1);
    });
  }

  it("keeps the order of a row and the one that it has just moved to", async () => {
    const { db, server, rested } = await setUpShop({ readFirst: false, options: { parallel: 6 } });
    const held = gate();
    server.intercept = (act, { body }) => (body?.includes("price") ? after(held)(act) : act());
    db.lines.update(1, { invoice: 2 });
    db.lines.update(1, { price: 0 });
    db.invoices.update(2, { title: "a" });
    await rested();
    expect(server.writes.map((line) => line.split(" ")[1])).to.eql(["/lines/1", "/lines/1"]);
    await held.open();
  });

  it("lets other edits pass one that waits to be retried", async () => {
    const { db, server, rested } = await setUpShop({ readFirst: false, options: { parallel: 2 } });
    server.intercept = (act, { url }) => (url === "/invoices/2" ? refusalOf({}, 500)() : act());
    threeRows(db);
    db.invoices.update(2, { status: "paid" });
    await rested();
    expect(db.waiting.map(({ table }) => table)).to.eql(["invoices", "invoices"]);
  });

  for (const [title, fault] of [
    ["the network is down", loseRequest],
    ["sending is paused", refusalOf({}, 401)],
  ]) {
    it(`tries one request at a time while ${title}`, async () => {
      const { db, server, rested } = await setUpShop({
        readFirst: false,
        options: { parallel: 6 },
      });
      server.intercept = fault;
      threeRows(db);
      await rested();
      server.writes.length = 0;
      db.flush();
      await rested();
      expect(server.writes).to.have.length(1);
      server.intercept = undefined;
      db.flush();
      await rested();
      expect(db.waiting).to.eql([]);
    });
  }

  it("rejects a value that is no whole number from 1", () => {
    for (const parallel of [0, 1.5, "6"]) {
      expect(() =>
        sync({ rows: { rows: collection(), server: rest("/rows") } }, { parallel }),
      ).to.throw(/parallel is a whole number/);
    }
  });
});
