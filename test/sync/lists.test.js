import { collection } from "marea/query";
import { sync } from "marea/sync";
import {
  afterTest,
  expect,
  gate,
  itInDevelopment,
  makeStore,
  mount,
  text,
  tick,
  warnings,
} from "../support/index.js";
import { freshClient } from "../support/server.js";
import { after, refusalOf, setUpShop } from "./shop.js";

const titles = ({ data }) => data?.map(({ title }) => title).join();

/** A table whose server gives pages. */
function setUpPages(list) {
  const server = { list, create: gate().wait, update: gate().wait };
  const db = sync({
    rows: { rows: collection(), server, idType: Number, cache: { client: freshClient() } },
  });
  afterTest(db.detach);
  return db.rows;
}
const pagesOfTwo = async ({ page }) => ({
  rows: [1, 2, 3, 4, 5].slice(page * 2 - 2, page * 2).map((id) => ({ id })),
  count: 5,
});

describe("list", () => {
  it("filters, sorts and pages the rows of a server that gives them all", async () => {
    const { db, server, show } = await setUpShop({ shows: false });
    for (const title of "abc") server.add("invoices", { title, customer: 1, tags: ["b"] });
    const list = () =>
      db.invoices.list({
        where: { tags: "b", customer: "1", status: undefined },
        order: "-title",
        page: 1,
        size: 2,
      });
    const shown = await show(() => `${titles(list())} ${list().count} ${list().hasMore}`);
    expect([shown(), server.requests]).to.eql(["c,b 3 true", ["GET /invoices?tags=b&customer=1"]]);
  });

  it("is one entry for equal queries", async () => {
    const { db, server, show } = await setUpShop({ shows: false });
    const queries = [
      { page: 1, where: { status: "draft", customer: 1 }, params: { search: "" } },
      { where: { customer: "1", status: "draft" }, page: "1" },
    ];
    const shown = await show(() => queries.map((query) => db.invoices.list(query).count).join());
    expect([shown(), server.requests.length]).to.eql(["2,2", 1]);
  });

  it("moves an edited row between lists, but into no search", async () => {
    const { db, server, show, rested } = await setUpShop();
    server.change("invoices", 2, { status: "paid" });
    const lists = [{ status: "draft" }, { status: "paid" }].map((where) => ({
      where,
      order: "id",
    }));
    const shown = await show(() =>
      [...lists, { ...lists[1], params: { search: "i" } }]
        .map((query) => titles(db.invoices.list(query)))
        .join(" / "),
    );
    server.next.push(gate().wait);
    db.invoices.update(1, { status: "paid" });
    await rested();
    expect(shown()).to.equal("/ invoice 1,invoice 2 / invoice 2");
  });

  it("loads every page when none is named, and says so when there are over 100", async () => {
    expect(await setUpPages(pagesOfTwo).list().load()).to.have.length(5);
    const endless = setUpPages(async ({ page }) => ({ rows: [{ id: page }], hasMore: true }));
    expect(
      (
        await endless
          .list()
          .load()
          .catch((error) => error)
      ).message,
    ).to.match(/more than 100 pages/);
  });

  it("keeps a page that has more after it as long as it was", async () => {
    const rows = setUpPages(async () => ({ rows: [{ id: 9 }, { id: 8 }], count: 9 }));
    const page = rows.list({ order: "-id", page: 1 });
    await page.load();
    const { id } = rows.create({});
    expect([page.data.map((row) => row.id), page.count]).to.eql([[id, 9], 10]);
  });

  it("keeps its count on a page that opens while new rows are being saved", async () => {
    const rows = setUpPages(pagesOfTwo);
    await rows.list({ order: "id", page: 1 }).load();
    for (let count = 0; count < 3; count++) rows.create({});
    await tick();
    await rows.list({ order: "id", page: 2 }).load();
    expect([1, 2].map((page) => rows.list({ order: "id", page }).count)).to.eql([8, 8]);
  });

  itInDevelopment("warns when the server has ignored the order", async () => {
    await setUpPages(pagesOfTwo).list({ order: "-id", page: 1 }).load();
    expect(warnings("ignored-query")[0]).to.match(/ignored the order of rows\.list/);
  });

  it("shows the last page while the next one loads, but not once that has failed", async () => {
    const held = gate();
    const rows = setUpPages((request) => (request.page === 1 ? pagesOfTwo(request) : held.promise));
    const store = makeStore({ page: 1 }, ({ produce }) => ({
      next: () => produce((draft) => draft.page++),
    }));
    const element = await mount({
      view() {
        const { data, error } = rows.list({ page: store.model.page });
        return `${data?.length} ${error?.message}`;
      },
    });
    store.dispatch(["next"]);
    await tick();
    expect(text(element)).to.equal("2 undefined");
    await held.fail();
    expect(text(element)).to.equal("undefined Refused.");
  });
});

describe("what is known shows at once", () => {
  it("in get and in a first page, and stays when their loads fail", async () => {
    const { db, server, show, rested } = await setUpShop();
    const held = gate();
    server.intercept = () => held.promise.then(refusalOf({ detail: "No." }));
    const entries = () => [
      db.invoices.get(2),
      db.lines.list({ where: { invoice: 1 }, order: "-price", page: 1 }),
    ];
    const describe = ({ data, isPlaceholder, error }) =>
      `${data.title ?? data.map(({ price }) => price)} ${isPlaceholder} ${error?.message}`;
    const shown = await show(() => entries().map(describe).join(" / "));
    expect(shown()).to.equal("invoice 2 true undefined / 20,10 true undefined");
    await held.open();
    await rested();
    expect(shown()).to.equal("invoice 2 true No. / 20,10 true No.");
  });

  it("for a temporary id, which is asked of no server until it is real", async () => {
    const { db, server, show, rested } = await setUpShop();
    const held = gate();
    server.next.push(after(held));
    const { id } = db.invoices.create({ title: "new", customer: 1 });
    const shown = await show(
      () =>
        `${db.invoices.get(id).data?.title} ${db.lines.list({ where: { invoice: id } }).data?.length}`,
    );
    expect(shown()).to.equal("new 0");
    await held.open();
    await rested();
    expect([shown(), server.requests.join()]).to.satisfy(
      ([text, all]) => text === "new 0" && !/\d{16}/.test(all),
    );
    expect(server.requests).to.include.members(["GET /invoices/11", "GET /lines?invoice=11"]);
  });

  it("until a 404 says that the row has gone", async () => {
    const { db, server, screen, show } = await setUpShop();
    server.invoices.pop();
    const shown = await show(
      () => `${db.invoices.get(2).data?.title} ${db.invoices.get(2).error?.type}`,
    );
    expect([shown(), screen()]).to.eql(["undefined 404", "invoice 1 [10,20]"]);
  });
});
