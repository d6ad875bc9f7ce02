import { tempId } from "marea";
import { collection, resource } from "marea/query";
import { tab, unplug } from "../outbox/support.js";
import { expect, faults, itWithGc, makeStore, survivors, tick } from "../support/index.js";
import { byId, ids, setUp, watch } from "./support.js";

describe("a row that a load or a push brings", () => {
  it("joins a search that loaded before the rename which makes it match was saved", async () => {
    const { make, loads, write, rows } = setUp();
    const [all, search] = [make("all"), make("search")];
    rows.in(all).in(search);
    all().receive([{ id: 1, title: "old" }]);
    const rename = write(rows(1).produce((row) => (row.title = "new")));
    watch(search("new"));
    await loads[0].open([]);
    await rename.open();
    await loads[1].open([{ id: 1, title: "new" }]);
    expect(ids(search("new").data)).to.equal("1");
  });

  it("joins the list that an edit of an unloaded row has moved it to", async () => {
    const { make, loads, write, rows } = setUp();
    const list = make("list");
    rows.in(list, { where: (row, done) => row.done === done });
    watch(list(true));
    await loads[0].open([]);
    await write(rows(1).produce((row) => (row.done = true))).open();
    await loads[1].open([{ id: 1, done: true }]);
    expect(ids(list(true).data)).to.equal("1");
  });

  it("does not join a numbered page when it sorts last, and has the page refetch", async () => {
    const { make, loads, rows } = setUp();
    const page = make("page");
    rows.in(page, { order: byId, grows: (number) => number === 1 });
    page(1).receive([{ id: 1 }, { id: 2 }]);
    watch(page(1));
    rows.receive({ id: 9 });
    await tick();
    expect([ids(page(1).data), loads.length]).to.eql(["12", 1]);
  });

  it("has the list refetch when it lacks fields that the list's rows have", async () => {
    const { make, loads, rows } = setUp();
    const list = make("list");
    rows.in(list);
    list().receive([{ id: 1, title: "a", likes: 0 }]);
    watch(list());
    rows.receive({ id: 2, likes: 3 });
    await tick();
    expect([ids(list().data), loads.length]).to.eql(["1", 1]);
  });

  it("has an emptied list refetch when it lacks fields that the list's rows had", async () => {
    const { make, loads, rows } = setUp();
    const list = make("list");
    rows.in(list);
    list().receive([{ id: 1, title: "a", likes: 0 }]);
    watch(list());
    rows.forget(1);
    await tick();
    rows.receive({ id: 2, likes: 3 });
    await tick();
    expect([list().data, loads.length]).to.eql([[], 1]);
  });

  it("loses a field that the same entry had and now lacks", () => {
    const { make, rows } = setUp();
    const list = make("list");
    rows.in(list);
    list().receive([{ id: 1, flag: true }]);
    list().receive([{ id: 1 }]);
    expect([list().data, rows(1).data]).to.eql([[{ id: 1 }], { id: 1 }]);
  });

  it("keeps nested keys that another entry lacks, and loses those that the same entry drops", () => {
    const { make, rows } = setUp();
    const [list, detail] = [make("list"), make("detail")];
    rows.in(list).in(detail);
    detail(1).receive({ id: 1, meta: { size: 2, owner: "a" } });
    list().receive([{ id: 1, meta: { size: 2 } }]);
    expect(detail(1).data.meta).to.eql({ size: 2, owner: "a" });
    detail(1).receive({ id: 1, meta: { size: 2 } });
    expect(detail(1).data.meta).to.eql({ size: 2 });
  });

  it("stays deleted when the push of an earlier save arrives late", async () => {
    const { make, write, rows } = setUp({ version: "v" }, { refetch: false });
    const list = make("list");
    rows.in(list);
    list().receive([{ id: 1, title: "a", v: 1 }]);
    await write(rows(1).produce((row) => (row.title = "b"))).open();
    await write(rows(1).remove()).open();
    rows.receive({ id: 1, title: "b", v: 2 });
    expect(list().data).to.eql([]);
  });

  it("keeps the type of its id when an answer has it as text", async () => {
    const { make, write, rows } = setUp({}, { refetch: false });
    const list = make("list");
    rows.in(list);
    list().receive([{ id: 1, title: "a" }]);
    const save = write(
      rows(1).produce((row) => (row.title = "b")),
      rows(1).confirm,
    );
    await save.open({ id: "1", title: "B" });
    expect(list().data).to.eql([{ id: 1, title: "B" }]);
  });

  it("shows beside another row with the same key, and one fault names the key", async () => {
    const { make, rows } = setUp();
    const list = make("list");
    rows.in(list);
    list().receive([
      { id: 7, title: "a" },
      { id: 7, title: "b" },
    ]);
    await tick();
    expect(list().data.map(({ title }) => title)).to.eql(["a", "b"]);
    expect(faults.map(({ message }) => /two different rows with the id 7/.test(message))).to.eql([
      true,
    ]);
  });
});

describe("an edited row", () => {
  it("is sorted again in a list inside a row", () => {
    const { make, write, rows } = setUp();
    const board = make("board");
    rows.in(board, { path: "cards", order: (a, b) => a.rank - b.rank });
    board().receive([{ cards: [1, 2, 3].map((id) => ({ id, rank: id })) }]);
    write(rows(1).produce((row) => (row.rank = 9)));
    expect(ids(board().data[0].cards)).to.equal("231");
  });

  it("has its last saved value in `confirmed`", async () => {
    const { make, write, rows } = setUp({}, { refetch: false });
    const list = make("list");
    rows.in(list);
    list().receive([{ id: 1, title: "a" }]);
    const save = write(rows(1).produce((row) => (row.title = "b")));
    expect([rows(1).data.title, rows(1).confirmed.title]).to.eql(["b", "a"]);
    await save.open();
    expect(rows(1).confirmed.title).to.equal("b");
  });

  it("is loaded again after a lost answer, until a load has overlapped no write", async () => {
    const { make, loads, write, rows } = setUp({}, { refetch: false });
    const list = make("list");
    rows.in(list);
    list().receive([{ id: 1, likes: 0 }]);
    watch(list());
    const like = () => write(rows(1).produce((row) => row.likes++));
    await like().fail();
    await like().open();
    await loads[0].open([{ id: 1, likes: 1 }]);
    await loads[1].open([{ id: 1, likes: 2 }]);
    expect(list().data[0].likes).to.equal(2);
  });

  it("counts a restored like once when a push has brought it already", async () => {
    const start = (key) => {
      const { make, rows } = setUp();
      const list = make("list");
      rows.in(list);
      list().receive([{ id: 1, likes: 0 }]);
      const handlers = ({ send }) => ({
        *like(id) {
          yield rows(id).produce((row) => row.likes++);
          yield* send(id);
        },
      });
      return { rows, ...tab({ key, handlers }) };
    };
    const first = start();
    first.bound.like(1);
    await first.request(0);
    first.store.dispose();
    unplug();
    const next = start(first.key);
    next.rows.receive({ id: 1, likes: 1 });
    await next.box.ready;
    expect([next.box.items.length, next.rows(1).data.likes]).to.eql([1, 1]);
  });
});

describe("a creation whose answer is late", () => {
  function create() {
    const { make, loads, rows } = setUp();
    const list = make("list");
    rows.in(list, { order: byId });
    const store = makeStore({}, ({ io }) => ({
      *add(title, task) {
        yield rows.add({ id: tempId(task, Number), title, madeAt: "now" });
        yield* io(() => new Promise(() => {}));
      },
      rename: ({ id, title }) => rows(id).produce((row) => (row.title = title)),
    }));
    store.bound.add("New");
    watch(list());
    return { loads, rows, store, titles: () => list().data.map(({ title }) => title) };
  }

  it("shows in a list's first load", async () => {
    const { loads, titles } = create();
    await loads[0].open([{ id: 1, title: "Old" }]);
    expect(titles()).to.eql(["Old", "New"]);
  });

  it("shows once when that load has its copy, which the server has tidied", async () => {
    const { loads, titles } = create();
    await loads[0].open([
      { id: 1, title: "Old" },
      { id: 2, title: "NEW ", madeAt: "noon" },
    ]);
    expect(titles()).to.eql(["Old", "New"]);
  });

  it("shows once when someone has renamed its copy", async () => {
    const { loads, rows, titles } = create();
    await loads[0].open([{ id: 2, title: "New" }]);
    rows.receive({ id: 2, title: "Theirs" });
    expect(titles()).to.eql(["New"]);
  });
});

describe("a feed", () => {
  async function feedOf(getNextPageParam, pageFor) {
    const { client } = setUp();
    const queryFn = async ({ pageParam }) => pageFor(pageParam);
    const options = { queryKey: ["feed"], queryFn, initialPageParam: 0, getNextPageParam };
    const feed = resource.infinite(() => options, { client });
    const rows = collection().in(feed);
    await feed().load();
    return { feed, rows };
  }
  const after = (id) =>
    [1, 2, 3, 4, 5]
      .filter((one) => one > id)
      .slice(0, 2)
      .map((id) => ({ id }));
  const afterLast = (page) => (page.length < 2 ? null : page.at(-1).id);

  it("has more after one of its rows is forgotten", async () => {
    const { feed, rows } = await feedOf(afterLast, after);
    rows.forget(1);
    expect(feed().hasMore).to.equal(true);
  });

  it("loads every row once after a push has changed its last row", async () => {
    const { feed, rows } = await feedOf(afterLast, after);
    rows.receive({ id: 5 });
    while (feed().hasMore) await feed().more();
    expect(ids(feed().data.pages.flat().toSorted(byId))).to.equal("12345");
  });
});

itWithGc(
  "a collection keeps only the last 1,000 of the pushed rows that have passed through a list",
  async () => {
    const { make, rows } = setUp();
    const list = make("list");
    rows.in(list, { where: (row) => row.isOpen });
    list().receive([]);
    const references = Array.from({ length: 2000 }, (_, id) => {
      const payload = {};
      rows.receive({ id, isOpen: true, payload });
      rows.receive({ id, isOpen: false });
      return new WeakRef(payload);
    });
    expect(await survivors(references.slice(0, 1000))).to.equal(0);
    expect(rows(1999).data.isOpen).to.equal(false);
  },
);
