/** What a view of a collection shows, in the cases where a row is easily frozen, hidden or skipped. */
import { keepPreviousData } from "@tanstack/query-core";
import { html, tempId } from "marea";
import { collection, keepCache, resource } from "marea/query";
import { freshKey, tab, until } from "../outbox/support.js";
import { afterTest, expect, gate, makeStore, mount, text, tick } from "../support/index.js";
import { freshClient } from "../support/server.js";
import { byId, ids, setUp, watch } from "./support.js";

const titlesOf = (entry) => entry.data?.map(({ title }) => title).join() ?? "none";

async function show(view) {
  const element = await mount({ view });
  return async () => (await tick(), text(element));
}

it("a view that reads one row follows each of its changes", async () => {
  const { make, rows } = setUp();
  const list = make("list");
  rows.in(list);
  list().receive([{ id: 1, title: "a" }]);
  const shown = await show(() => rows(1).data.title);
  for (const title of ["b", "c", "d"]) {
    rows.receive({ id: 1, title });
    expect(await shown()).to.equal(title);
  }
});

it("a total that is invalidated during a write loads once now, and once after the write", async () => {
  const { client, write, rows } = setUp();
  let loadCount = 0;
  const queryFn = async () => (await tick(), loadCount++, { rows: [{ id: 1, cost: 1 }], sum: 1 });
  const page = resource(() => ({ queryKey: ["page"], queryFn }), { client });
  rows.in(page, { path: "rows" }).totals(page, (data, row, sign) => (data.sum += sign * row.cost));
  const shown = await show(() => page().data?.sum);
  await until(() => loadCount === 1);
  const save = write(rows(1).produce((row) => (row.cost = 5)));
  page.invalidate();
  for (let round = 0; round < 30; round++) await tick();
  expect([loadCount, await shown()]).to.eql([2, "5"]);
  await save.open();
  for (let round = 0; round < 30; round++) await tick();
  expect(loadCount).to.equal(3);
});

describe("while a creation has no answer", () => {
  async function create(title) {
    const { make, rows } = setUp();
    const list = make("list");
    rows.in(list, { order: byId });
    list().receive([]);
    const store = makeStore({}, ({ io }) => ({
      *add(title, task) {
        yield rows.add({ id: tempId(task, Number), title });
        yield* io(gate().wait);
      },
    }));
    store.bound.add(title);
    return { rows, shown: await show(() => titlesOf(list())) };
  }

  it("a colleague's row shows, even if its text contains the new row's", async () => {
    const { rows, shown } = await create("tea");
    rows.receive({ id: 1, title: "Steak" });
    expect(await shown()).to.equal("Steak,tea");
  });

  it("only one row is taken for its copy", async () => {
    const { rows, shown } = await create("tea");
    for (const id of [1, 2]) rows.receive({ id, title: "tea" });
    expect(await shown()).to.equal("tea,tea");
  });

  for (const title of ["Milk", ""]) {
    it(`no stored row is hidden after a reload, when the new title is "${title}"`, async () => {
      const key = freshKey();
      const saved = ["Buy milk", "Oat milk", "Milk", ""].map((title, id) => ({ id, title }));
      async function openPage() {
        const { client, make, rows } = setUp();
        const cache = keepCache({ key, version: 1, client });
        afterTest(cache.detach);
        const list = make("list");
        rows.in(list, { order: byId });
        const handlers = ({ send }) => ({
          *add(title, task) {
            yield rows.add({ id: tempId(task, Number), title });
            yield* send(title);
          },
        });
        const page = tab({ key, handlers });
        await Promise.all([cache.ready, page.box.ready]);
        return { ...page, list, cache };
      }

      const first = await openPage();
      first.list().receive(saved);
      first.bound.add(title);
      await first.request(0);
      first.cache.detach();
      first.store.dispose();
      const next = await openPage();
      await next.request(0);
      const shown = await show(() => titlesOf(next.list()));
      expect(await shown()).to.equal(`Buy milk,Oat milk,Milk,,${title}`);
    });
  }
});

describe("a version", () => {
  const OLDER_AND_NEWER = {
    "a text of digits": ["9", "10"],
    "a text of digits above 2^53": ["9007199254740992", "9007199254740993"],
    "a number, and then a text": [9, " 10 "],
    "a date that gains a fraction": ["2026-01-01T10:00:00Z", "2026-01-01T10:00:00.5Z"],
    "a date with microseconds": ["2026-01-01T10:00:00.000900Z", "2026-01-01T10:00:00.000901Z"],
    "a date across a change of offset": ["2026-10-25T02:30:00+02:00", "2026-10-25T02:10:00+01:00"],
    "a date as a database prints it": ["2026-10-25 02:30:00+02", "2026-10-25 00:40:00 UTC"],
    "a date as HTTP writes it": ["Wed, 30 Dec 2026 10:00:00 GMT", "Thu, 31 Dec 2026 10:00:00 GMT"],
    "a Date": [new Date(1), new Date(2)],
  };

  async function listWith(v) {
    const { make, loads, rows } = setUp({ version: "v" });
    const list = make("list");
    rows.in(list);
    list().receive([{ id: 1, v, title: "first" }]);
    return { rows, loads, list, shown: await show(() => titlesOf(list())) };
  }

  for (const [kind, [older, newer]] of Object.entries(OLDER_AND_NEWER)) {
    it(`is compared by its value if it is ${kind}`, async () => {
      const { rows, loads, shown } = await listWith(older);
      rows.receive({ id: 1, v: newer, title: "newer" });
      expect(await shown()).to.equal("newer");
      rows.receive({ id: 1, v: older, title: "older" });
      expect([await shown(), loads.length]).to.eql(["newer", 0]);
    });
  }

  it("that is opaque lets the later load win", async () => {
    const { list, loads, shown } = await listWith("f3");
    list.invalidate();
    await loads[0].open([{ id: 1, v: "a9", title: "loaded" }]);
    expect(await shown()).to.equal("loaded");
  });

  it("that is opaque makes a pushed row load again", async () => {
    const { rows, loads, shown } = await listWith("f3");
    rows.receive({ id: 1, v: "a9", title: "pushed" });
    expect(await shown()).to.equal("pushed");
    await loads[0].open([{ id: 1, v: "07c", title: "loaded" }]);
    expect(await shown()).to.equal("loaded");
  });
});

it("a new row that a detail has loaded joins the list and its count when its push comes", async () => {
  const { make, loads, rows } = setUp();
  const [list, detail] = [make("list"), make("detail")];
  rows.in(list, { path: "rows", count: "count" }).in(detail);
  list().receive({ rows: [{ id: 1 }], count: 1 });
  const shown = await show(() => `${ids(list().data.rows)} of ${list().data.count}`);
  detail(2).receive({ id: 2 });
  rows.receive({ id: 2 });
  expect(await shown()).to.equal("12 of 1");
  await loads[0].open({ rows: [{ id: 1 }, { id: 2 }], count: 2 });
  expect(await shown()).to.equal("12 of 2");
});

it("a page that fails to load shows its error, and not the previous page", async () => {
  const { make, loads } = setUp();
  const page = make("page", { placeholderData: keepPreviousData });
  const view = ({ model }) => `${titlesOf(page(model.number))} ${page(model.number).status}`;
  const element = await mount({ model: { number: 1 }, view });
  await loads[0].open([{ title: "a" }]);
  await element.dispatch(["now", (draft) => (draft.number = 2)]);
  await tick();
  expect(text(element)).to.equal("a success");
  await loads[1].fail();
  expect([text(element), page(2).isPlaceholder]).to.eql(["none error", false]);
});

describe("a new row that gets the id of an earlier one", () => {
  const OLD_ROW_GOES = {
    "this page has removed": ({ write, rows }) => write(rows(2).remove()).open(),
    "a push has removed": ({ rows }) => rows.forget(2),
    "this page still shows": () => {},
  };
  for (const [how, removeOldRow] of Object.entries(OLD_ROW_GOES)) {
    it(`shows with none of the fields of a row that ${how}`, async () => {
      const app = setUp({ version: "v" }, { refetch: false });
      const { make, rows } = app;
      const list = make("list");
      rows.in(list);
      list().receive([{ id: 2, v: 7, title: "old", note: "old note" }]);
      const shown = await show(() => html`${JSON.stringify(list().data)}`);
      await removeOldRow(app);
      const store = makeStore({}, ({ io }) => ({
        *add(title, task) {
          const id = tempId(task, Number);
          yield rows.add({ id, title });
          yield rows(id).confirm(yield* io(async () => ({ id: 2, v: 1, title })));
        },
      }));
      await store.bound.add("new");
      expect(JSON.parse(await shown())).to.eql([{ id: 2, v: 1, title: "new" }]);
    });
  }
});

describe("a feed with numbered pages", () => {
  function setUpFeed(client = freshClient()) {
    const saved = [1, 2, 3, 4, 5].map((id) => ({ id }));
    const server = { saved, wait: () => {} };
    async function queryFn({ pageParam }) {
      await server.wait();
      return server.saved.slice(pageParam * 2, pageParam * 2 + 2);
    }
    client.setQueryDefaults(["feed"], { queryFn });
    const getNextPageParam = (page, _, number) => (page.length < 2 ? null : number + 1);
    const options = { queryKey: ["feed"], initialPageParam: 0, getNextPageParam };
    return { server, client, feed: resource.infinite(() => options, { client }) };
  }

  async function showFeed() {
    const { server, feed } = setUpFeed();
    const rows = collection().in(feed);
    const shown = await show(() => ids(feed().data?.pages.flat() ?? []));
    function removeFirstRow() {
      server.saved.shift();
      rows.forget(1);
    }
    return { server, feed, shown, removeFirstRow };
  }

  it("skips no row after a loaded one is forgotten", async () => {
    const { feed, shown, removeFirstRow } = await showFeed();
    removeFirstRow();
    await feed().more();
    expect(await shown()).to.equal("2345");
  });

  it("skips no row when one is forgotten while the next page loads", async () => {
    const { server, feed, shown, removeFirstRow } = await showFeed();
    const page = gate();
    server.wait = page.wait;
    feed().more();
    await tick();
    removeFirstRow();
    await page.open();
    expect(await shown()).to.equal("2345");
  });

  it("keeps its pages when it is restored and loads again with the client's default queryFn", async () => {
    const key = freshKey();
    const first = setUpFeed();
    const firstCache = keepCache({ key, version: 1, client: first.client });
    await firstCache.ready;
    await first.feed().load();
    firstCache.detach();

    const client = freshClient();
    const { feed } = setUpFeed(client);
    const cache = keepCache({ key, version: 1, client });
    afterTest(cache.end);
    await cache.ready;
    await client.refetchQueries();
    void feed().data;
    await client.refetchQueries();
    watch(feed());
    await tick();
    expect(feed().data.pages).to.eql([[{ id: 1 }, { id: 2 }]]);
  });
});
