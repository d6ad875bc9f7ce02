import { keepPreviousData } from "@tanstack/query-core";
import { State, each, html, tempId } from "marea";
import { collection, resource } from "marea/query";
import { tab, unplug } from "../outbox/support.js";
import { expect, faults, itWithGc, mount, survivors, text, tick } from "../support/index.js";
import { rowSchedules } from "../support/row-schedules.js";
import { fc } from "../support/peers.bundle.js";
import { byId, ids, setUp } from "./support.js";

describe("a collection", () => {
  it("holds in random schedules", () => fc.assert(rowSchedules(fc), { seed: 2, numRuns: 40 }));

  it("moves a row between lists with its marks, keeps the cache confirmed, and takes all back together", async () => {
    const { client, make, write, pending, rows } = setUp();
    const [list, detail] = [make("list"), make("detail")];
    rows
      .in(list, { path: "items", where: (row, done) => row.done === done, order: byId })
      .in(detail);
    list(false).receive({ items: [{ id: 2, done: false }], total: 1 });
    list(true).receive({ items: [1, 3].map((id) => ({ id, done: true })), total: 2 });
    detail(2).receive({ id: "2", done: false, body: "text" });
    const screen = () => [
      ids(list(false).data.items),
      ids(list(true).data.items),
      detail(2).data.done,
    ];

    const close = write(rows(2).produce((row) => (row.done = pending(true, State.Moving))));
    expect(screen()).to.eql(["", "123", true]);
    const marks = [
      list(true).validate.items[1],
      list(true).validate(list(true).data.items[1]),
      detail(2).validate,
      rows("2").validate,
    ];
    expect(marks.map(({ done }) => done.is(State.Moving))).to.eql([true, true, true, true]);
    expect(client.getQueryData(["detail", 2]).done).to.equal(false);
    await close.fail();
    expect([screen(), faults.length]).to.eql([["2", "13", false], 1]);

    await write(rows(2).produce((row) => (row.done = true))).open();
    expect([
      ids(client.getQueryData(["list", true]).items),
      client.getQueryData(["list", false]),
    ]).to.eql(["123", { items: [], total: 1 }]);
  });

  it("shows all of a load but the field that is being written, and then asks again", async () => {
    const { loads, make, write, rows } = setUp(undefined, { refetch: false });
    const list = make("list");
    rows.in(list, { path: "items" });
    const view = await mount({ view: () => JSON.stringify(list().data) });
    await loads[0].open({ items: [{ id: 1, n: 0, by: "a" }], total: 1 });
    const like = write(rows(1).produce((row) => row.n++));
    list().invalidate();
    await tick();
    await loads[1].open({ items: [{ id: 1, n: 5, by: "b" }], total: 9 });
    expect(JSON.parse(text(view))).to.eql({ items: [{ id: 1, n: 1, by: "b" }], total: 9 });
    await like.open();
    expect(loads).to.have.length(3);
  });

  it("never replaces a newer version, and forgets a row in every entry", () => {
    const { make, rows } = setUp({ key: "slug", version: "rev" });
    const [list, detail] = [make("list"), make("detail")];
    rows.in(list).in(detail);
    list().receive([{ slug: "a", rev: 2, title: "new" }]);
    detail("a").receive({ slug: "a", rev: 1, title: "old" });
    expect(detail("a").data.title).to.equal("new");
    rows.forget("a");
    expect([list().data, detail("a").data, rows("a").data]).to.eql([[], undefined, undefined]);
  });

  it("has a row that sorts past the loaded pages wait for its page", () => {
    const { make, write, rows } = setUp();
    const feed = make(
      "feed",
      { initialPageParam: 0, getNextPageParam: () => 1 },
      resource.infinite,
    );
    rows.in(feed, { path: "pages.items", order: byId });
    feed().receive({
      pages: [
        [1, 3],
        [5, 7],
      ].map((page) => ({ items: page.map((id) => ({ id })) })),
      pageParams: [0, 1],
    });
    for (const id of [6, 9]) write(rows.add({ id }));
    expect(feed().data.pages.map(({ items }) => ids(items))).to.eql(["13", "567"]);
    expect(feed().validate.pages[1].items[1].is(State.Adding)).to.equal(true);
  });

  it("edits a row inside a row, and joins a resource late", () => {
    const { make, write, rows } = setUp();
    const list = make("list");
    list().receive([1, 2].map((id) => ({ id, owner: { id: 7, name: "old" } })));
    rows.in(list);
    const users = collection().in(list, { path: "owner" });
    write(users(7).produce((user) => (user.name = "new")));
    write(rows(1).produce((row) => (row.done = true)));
    expect(list().data.map(({ owner, done }) => [owner.name, done])).to.eql([
      ["new", true],
      ["new", undefined],
    ]);
  });

  it("shows its edits in a placeholder, and takes no row into a list that only the server can filter", async () => {
    const { loads, make, write, rows } = setUp();
    const search = make("search", { placeholderData: keepPreviousData });
    rows.in(search);
    const view = await mount({
      model: { q: "a" },
      view: ({ model }) =>
        search(model.q)
          .data?.map(({ title }) => title)
          .join(),
    });
    await loads[0].open([{ id: 1, title: "old" }]);
    view.dispatch(["now", (draft) => (draft.q = "b")]);
    write(rows(1).produce((row) => (row.title = "new")));
    write(rows.add({ id: 2, title: "added" }));
    await tick();
    expect(text(view)).to.equal("new");
  });

  it("has a recipe wait for its row, beside an entry's own edit", async () => {
    const { make, write, rows } = setUp();
    const list = make("list");
    rows.in(list, { path: "items" });
    await write(rows(9).remove()).open();
    const held = write(rows(1).produce((row) => (row.done = true)));
    rows.receive({ id: 1 });
    await held.open();
    list().receive({ items: [{ id: 1, done: true }], total: 1 });
    write(list().produce((draft) => draft.total++));
    write(rows(1).produce((row) => (row.title = "a")));
    expect(list().data).to.eql({ items: [{ id: 1, done: true, title: "a" }], total: 2 });
  });

  it("draws just the changed row, and only the view of that row", async () => {
    const { make, write, pending, rows } = setUp();
    const list = make("list");
    rows.in(list);
    list().receive([1, 2, 3].map((id) => ({ id })));
    const drawn = [];
    const row = (item) =>
      html`${drawn.push(`row ${item.id}`)}${list().validate(item).done.pending()}`;
    await mount({ view: () => each(list().data, ({ id }) => id, row) });
    for (const id of [1, 2]) await mount({ view: () => drawn.push(`view ${rows(id).data.id}`) });
    drawn.length = 0;
    write(rows(2).produce((row) => (row.done = pending(true))));
    await tick();
    expect(drawn.sort()).to.eql(["row 2", "view 2"]);
  });

  it("has an outbox's row back after a reload, and shows it once though the load has it", async () => {
    const page = (key) => {
      const { loads, make, rows } = setUp();
      const list = make("list");
      rows.in(list);
      const handlers = ({ send }) => ({
        *add(title, task) {
          const id = tempId(task, Number);
          yield rows.add({ id, title });
          return rows(id).confirm(yield* send(title));
        },
        *like(id) {
          yield rows(id).produce((row) => (row.likes = (row.likes ?? 0) + 1));
          yield* send(id);
        },
      });
      return { ...tab({ key, handlers }), list, loads };
    };
    const first = page();
    first.list().receive([]);
    first.bound.add("a");
    first.bound.like(first.list().data[0].id);
    await first.request(0);
    await first.stored(2);
    first.store.dispose();

    const plug = unplug();
    const { box, list, loads, request } = page(first.key);
    await box.ready;
    plug();
    const frames = new Set();
    await mount({
      view: () =>
        void frames.add(
          list()
            .data?.map(({ title, likes }) => title + likes)
            .join(),
        ),
    });
    await loads[0].open([{ id: 7, title: "a" }]);
    await (await request(0)).open({ id: 7, title: "a" });
    expect([(await request(1)).body, [...frames]]).to.eql([7, [undefined, "a1"]]);
  });

  it("reports a row with no key, or a path to no object, once, and still shows the data", async () => {
    const { make, rows } = setUp();
    const [keyless, astray] = [make("keyless"), make("astray")];
    rows.in(keyless).in(astray, { path: "items" });
    for (const page of [1, 2]) {
      keyless(page).receive([{ title: "a" }]);
      astray(page).receive({ rows: [] });
    }
    await tick();
    expect([keyless(1).data, astray(1).data]).to.eql([[{ title: "a" }], { rows: [] }]);
    expect(
      faults.map(({ message }) => /"(keyless|astray)".*path "(\w*)"/.exec(message).slice(1)),
    ).to.eql([
      ["keyless", ""],
      ["astray", "items"],
    ]);
  });

  it("names the cause of bad input", () => {
    const { make, rows } = setUp();
    expect(() => rows.in(make("list")())).to.throw("takes a resource");
    expect(() => rows.add({ title: "a" })).to.throw("with its id");
    expect(() => rows(undefined).remove()).to.throw("pass the row's id");
    expect(() => rows(1).confirm({ id: 2 })).to.throw("use tempId()");
  });

  itWithGc("lets its rows go with the last entry that has them", async () => {
    const { client, make, write, rows } = setUp();
    const list = make("list");
    rows.in(list);
    list().receive(Array.from({ length: 50 }, (_, id) => ({ id })));
    await write(rows(1).produce((row) => (row.done = true))).open();
    const references = list().data.map((row) => new WeakRef(row));
    client.removeQueries();
    expect([rows(1).data, await survivors(references)]).to.eql([undefined, 0]);
  });
});
