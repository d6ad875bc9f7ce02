import { resource } from "marea/query";
import { expect, fakeClock, faults, tick } from "../support/index.js";
import { byId, ids, setUp, watch } from "./support.js";

const expense = (id, amount = 10, category = "food") => ({ id, amount, category });

/** Page 1 has the rows 2, 4 and 6 of 7, and the total for food is 100. */
async function setUpTable(listOptions) {
  const app = setUp();
  const { make, loads, rows } = app;
  const [list, spent] = [make("page"), make("spent")];
  rows.in(list, {
    path: "items",
    order: byId,
    size: 3,
    count: "meta.total",
    where: (row) => row.category === "food",
    ...listOptions,
  });
  rows.totals(spent, (data, row, sign, category) => {
    if (row.category === category) data.amount += sign * row.amount;
  });
  const [page, food] = [list(1), spent("food")];
  watch(page);
  watch(food);
  loads[0].open({ items: [2, 4, 6].map((id) => expense(id)), meta: { total: 7 } });
  loads[1].open({ amount: 100 });
  await tick();
  const setAmount = (id, amount) => app.write(rows(id).produce((row) => (row.amount = amount)));
  return { ...app, list, page, food, setAmount };
}

describe("a numbered page", () => {
  it("pushes its last row off when a row joins", async () => {
    const { page, rows, write } = await setUpTable();
    write(rows.add(expense(3)));
    expect(ids(page.data.items)).to.equal("234");
  });

  it("keeps its size once the new row is saved", async () => {
    const { page, rows, write } = await setUpTable();
    write(rows.add(expense(3))).open();
    await tick();
    expect(ids(page.data.items)).to.equal("234");
  });

  it("gets its last row back when the creation fails", async () => {
    const { page, rows, write } = await setUpTable();
    write(rows.add(expense(3))).fail(new Error("No."));
    await tick();
    expect(ids(page.data.items)).to.equal("246");
  });

  it("does not take a row that sorts after a full page, even when a removal has made room", async () => {
    const { page, rows, write } = await setUpTable();
    write(rows(2).remove());
    write(rows.add(expense(9)));
    expect(ids(page.data.items)).to.equal("46");
  });

  it("takes a row at its end while it is not full", async () => {
    const { page, rows, write } = await setUpTable({ size: (number) => number * 5 });
    write(rows.add(expense(9)));
    expect(ids(page.data.items)).to.equal("2469");
  });

  it("loads again after a row has joined another page", async () => {
    const { loads, rows, write, client } = await setUpTable({
      count: undefined,
      grows: () => false,
    });
    write(rows.add(expense(1))).open();
    await tick();
    expect(client.isFetching({ queryKey: ["page"] })).to.equal(1);
    expect(loads).to.have.length(4);
  });

  it("keeps all its rows when it loads while a row of an earlier page is being removed", async () => {
    const { list, rows, write, loads } = await setUpTable({ count: undefined });
    write(rows(2).remove());
    watch(list(2));
    loads.at(-1).open({ items: [7, 8, 9].map((id) => expense(id)) });
    await tick();
    expect(ids(list(2).data.items)).to.equal("789");
  });

  it("refuses a size that is no number of rows", () => {
    const { rows, make } = setUp();
    expect(() => rows.in(make("page"), { size: 0 })).to.throw(/size is a number of rows/);
    const feed = make("feed", { initialPageParam: 0, getNextPageParam() {} }, resource.infinite);
    expect(() => rows.in(feed, { size: 5 })).to.throw(/infinite resource has none/);
  });
});

describe("a count", () => {
  it("rises for a row that belongs on another page", async () => {
    const { page, rows, write } = await setUpTable();
    write(rows.add(expense(9)));
    expect(page.data.meta.total).to.equal(8);
  });

  it("falls for a row that an edit moves out, and rises again if that fails", async () => {
    const { page, rows, write } = await setUpTable();
    const request = write(rows(2).produce((row) => (row.category = "rent")));
    expect(page.data.meta.total).to.equal(6);
    request.fail(new Error("No."));
    await tick();
    expect(page.data.meta.total).to.equal(7);
  });

  it("takes the rows of a load that overlapped a creation, but not its count", async () => {
    const { page, rows, write, loads } = await setUpTable();
    write(rows.add(expense(9)));
    page.invalidate();
    loads[2].open({ items: [expense(2, 99), expense(4), expense(6)], meta: { total: 8 } });
    await tick();
    expect([page.data.items[0].amount, page.data.meta.total]).to.eql([99, 8]);
  });

  it("is reported if its path leads to no number", async () => {
    const { page, rows, write } = await setUpTable({ count: "meta.all" });
    write(rows.add(expense(9)));
    expect(page.data.meta).to.eql({ total: 7 });
    await tick();
    expect(faults[0].error.message).to.match(/the count "meta.all" leads to no number/);
  });
});

describe("a total", () => {
  it("is worked out afresh from the loaded figure for each edit", async () => {
    const { food, setAmount } = await setUpTable();
    const first = setAmount(2, 500);
    expect(food.data.amount).to.equal(590);
    setAmount(2, 50);
    first.fail(new Error("No."));
    await tick();
    expect(food.data.amount).to.equal(140);
  });

  it("keeps a saved change, in the cache too, until it has loaded again", async () => {
    const { food, setAmount, loads, client } = await setUpTable();
    setAmount(2, 50).open();
    await tick();
    expect(food.data.amount).to.equal(140);
    expect(client.getQueryData(["spent", "food"])).to.eql({ amount: 140 });
    expect(food.fetching).to.equal(true);
    for (const load of loads.slice(2)) load.open({ amount: 141, items: [], meta: { total: 0 } });
    await tick();
    expect(food.data.amount).to.equal(141);
  });

  it("keeps a removal counted when its push comes before its answer", async () => {
    const { food, page, rows, write } = await setUpTable();
    const removal = write(rows(2).remove());
    await tick();
    rows.forget(2);
    expect([food.data.amount, page.data.meta.total]).to.eql([90, 6]);
    await removal.open();
    expect([food.data.amount, page.data.meta.total]).to.eql([90, 6]);
  });

  it("is as it was while a removal and its undo are saved, one after the other", async () => {
    const { food, rows, write } = await setUpTable();
    const removal = write(rows(2).remove());
    const undo = write(rows.add(expense(2)));
    const amounts = [food.data.amount];
    for (const request of [removal, undo]) {
      await request.open();
      amounts.push(food.data.amount);
    }
    expect(amounts).to.eql([100, 100, 100]);
  });

  it("counts a saved creation once", async () => {
    const { food, rows, write } = await setUpTable();
    write(rows.add(expense(9, 5)), (saved) => rows(9).confirm(saved)).open(expense(9, 6));
    await tick();
    expect(food.data.amount).to.equal(106);
  });

  it("does not count the saved edit of a row that was never loaded as a new row", async () => {
    const { food, rows, write } = await setUpTable();
    const request = write(
      rows(8).produce((row) => (row.amount = 11)),
      (saved) => rows(8).confirm(saved),
    );
    await request.open(expense(8, 11));
    expect(food.data.amount).to.equal(100);
  });

  it("does not show a load that overlapped a write", async () => {
    const { food, setAmount, loads } = await setUpTable();
    setAmount(2, 50);
    food.invalidate();
    loads[2].open({ amount: 140 });
    await tick();
    expect(food.data.amount).to.equal(140);
  });

  it("loads again for pushes, at most once a second", async () => {
    const { rows, loads, food } = await setUpTable();
    const clock = fakeClock();
    for (let amount = 11; amount < 20; amount++) {
      rows.receive({ id: 2, amount });
      await clock.advance(50);
      loads.at(-1).open({ amount: 101 });
    }
    expect([loads.length, food.data.amount]).to.eql([3, 101]);
    await clock.advance(1000);
    expect(loads).to.have.length(4);
  });

  it("reports data that is a bare number, which the function cannot change", async () => {
    const { rows, make, loads, setAmount } = await setUpTable();
    const bare = make("bare");
    rows.totals(bare, (total, row, sign) => total + sign * row.amount);
    watch(bare());
    loads[2].open(100);
    await tick();
    setAmount(2, 50);
    expect(bare().data).to.equal(100);
    await tick();
    expect(faults[0].error.message).to.match(/cannot change a bare number/);
  });

  it("reports a function that throws, and leaves the figure as it was loaded", async () => {
    const { rows, make, loads, setAmount } = await setUpTable();
    const broken = make("broken");
    rows.totals(broken, (data) => data.missing.amount++);
    watch(broken());
    loads[2].open({ amount: 1 });
    await tick();
    setAmount(2, 50);
    expect(broken().data).to.eql({ amount: 1 });
    await tick();
    expect(faults[0].error.message).to.match(/the function of totals threw/);
  });
});

describe("a burst of pushes", () => {
  it("changes the list in the cache once", async () => {
    const { rows, client, page } = await setUpTable();
    const stored = new Set();
    client.getQueryCache().subscribe(() => stored.add(client.getQueryData(["page", 1])));
    for (let amount = 1; amount <= 50; amount++) rows.receive({ id: 4, amount });
    await tick();
    const amounts = [...stored].map(({ items }) => items[1].amount);
    expect(amounts.filter((amount) => amount !== 10)).to.eql([50]);
    expect(page.data.items[1].amount).to.equal(50);
  });
});
