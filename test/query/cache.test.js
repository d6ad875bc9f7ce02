import { dehydrate, hydrate, keepPreviousData, onlineManager } from "@tanstack/query-core";
import { each, html } from "marea";
import { resource } from "marea/query";
import {
  afterTest,
  expect,
  fakeClock,
  faults,
  gate,
  itInDevelopment,
  makeStore,
  mount,
  text,
  tick,
  warnings,
} from "../support/index.js";
import { freshClient, world } from "../support/server.js";

/** A resource whose loads are answered by hand. A view passes its own options as the second argument. */
function manual(options, { make = resource, ...more } = {}) {
  const [client, loads] = [freshClient(), []];
  const thing = make(
    (name = "a", own = undefined) => ({
      queryKey: ["thing", name],
      queryFn: ({ pageParam }) => loads[loads.push({ ...gate(), name, pageParam }) - 1].promise,
      ...options,
      ...own,
    }),
    { client, ...more },
  );
  const store = makeStore({}, ({ io }) => ({
    *edit({ mutation, wait }) {
      yield mutation;
      yield* io(wait);
    },
  }));
  const edit = (mutation) => {
    const held = gate();
    return { ...held, outcome: store.dispatch(["edit", { mutation, wait: held.wait }]) };
  };
  const show = (...args) => mount({ view: () => JSON.stringify(thing(...args).data) ?? "…" });
  return { client, loads, thing, edit, show };
}

describe("the options of each view", () => {
  it("load once, where another view has the entry disabled", async () => {
    const { loads, show } = manual();
    const views = [await show("a", { enabled: false }), await show()];
    await loads[0].open([1]);
    await tick();
    expect([loads.length, views.map(text)]).to.eql([1, ["[1]", "[1]"]]);
  });

  it("go on polling when a view that does not has come and gone", async () => {
    const clock = fakeClock();
    const { loads, show } = manual({ staleTime: Infinity });
    await show("a", { refetchInterval: 100 });
    await loads[0].open([1]);
    (await show()).remove();
    await clock.advance(100);
    expect(loads).to.have.length(2);
  });

  it("have initialData there at the first read", () => {
    const { thing } = manual({ initialData: [1] });
    expect([thing().status, thing().data]).to.eql(["success", [1]]);
  });

  it("show a placeholder with the edits on top, finished ones too, and keep it out of the cache", async () => {
    const { client, thing, edit, show } = manual({ placeholderData: [] });
    const view = await show();
    await edit(thing().produce((draft) => draft.push("done"))).open();
    edit(thing().produce((draft) => draft.push("flying")));
    await tick();
    expect([text(view), thing().isPlaceholder, client.getQueryData(["thing", "a"])]).to.eql([
      '["done","flying"]',
      true,
      undefined,
    ]);
  });

  it("keep the previous data of that view, and of no other", async () => {
    const { loads, thing, show } = manual({ placeholderData: keepPreviousData });
    const pager = await mount({
      model: { name: "a" },
      view: ({ model }) => String(thing(model.name).data),
    });
    await loads[0].open(["first"]);
    pager.dispatch(["now", (draft) => (draft.name = "b")]);
    const other = await show("b");
    expect([text(pager), text(other)]).to.eql(["first", "…"]);
  });

  itInDevelopment("are warned of where they are ignored", () => {
    manual({ select: String, throwOnError: true }).thing();
    expect(warnings("ignored-option")).to.have.length(2);
  });
});

describe("an entry", () => {
  it("is paused with no network, and loads after its return though no view was there to see that", async () => {
    const { loads, thing, show } = manual();
    const setOnline = (is) => dispatchEvent(new Event(is ? "online" : "offline"));
    afterTest(() => onlineManager.setOnline(true));
    const first = await show("z");
    setOnline(false);
    const second = await show("y");
    expect(thing("y").paused).to.equal(true);
    for (const view of [first, second]) view.remove();
    await tick();
    setOnline(true);
    await show("b");
    expect(loads.map(({ name }) => name)).to.include("b");
  });

  const paged = { initialPageParam: 0, getNextPageParam: (_, __, page) => page + 1 };

  it("counts its pages from 0, and turns them both ways", async () => {
    const getPreviousPageParam = (_, __, page) => (page ? page - 1 : null);
    const { loads, thing, show } = manual(
      { ...paged, maxPages: 3, getPreviousPageParam },
      { make: resource.infinite },
    );
    const turn = (method) =>
      Promise.all([thing()[method](), tick().then(() => loads.at(-1).open([]))]);
    await show();
    await loads[0].open([]);
    for (const method of ["more", "more"]) await turn(method);
    expect([thing().data.pageParams, thing().hasPrevious]).to.eql([[0, 1, 2], false]);
    await turn("more");
    expect(thing().hasPrevious).to.equal(true);
    await turn("previous");
    expect(thing().data.pageParams).to.eql([0, 1, 2]);
  });

  it("keeps its pages when it has been pushed, and is then loaded with no view", async () => {
    const { client, loads, thing } = manual(paged, { make: resource.infinite });
    thing().receive({ pages: [["old"]], pageParams: [0] });
    client.refetchQueries();
    await tick();
    await loads[0].open(["new"]);
    expect(thing().data).to.eql({ pages: [["new"]], pageParams: [0] });
  });

  it("gives the host's own load its data, though a write ends meanwhile", async () => {
    const { client, thing, edit } = manual();
    thing().receive([1]);
    const write = edit(thing().produce((draft) => draft.push(2)));
    const answer = gate();
    const loading = client.fetchQuery({ queryKey: ["thing", "a"], queryFn: answer.wait });
    await write.open();
    await answer.open([1, 2]);
    expect(await loading).to.eql([1, 2]);
  });

  it("draws no other row again when the first of 100 is deleted", async () => {
    const { loads, thing, edit } = manual();
    const rows = () => Array.from({ length: 100 }, (_, id) => ({ id }));
    let drawn = 0;
    const row = () => html`<i>${drawn++}</i>`;
    await mount({ view: () => each(thing().data, ({ id }) => id, row) });
    await loads[0].open(rows());
    await edit(thing().produce((draft) => draft.shift())).open();
    await loads[1].open(rows().slice(1));
    expect(drawn).to.equal(100);
  });

  it("is passed over by an edit of all entries if its data is null", async () => {
    const { thing, edit } = manual();
    thing("a").receive(null);
    thing("b").receive([]);
    await edit(thing.produce((draft) => draft.push(1))).open();
    expect([thing("a").data, thing("b").data, faults]).to.eql([null, [1], []]);
  });

  it("stays stale through a pushed recipe, and through an edit", async () => {
    const { loads, thing, edit, show } = manual({ staleTime: Infinity }, { refetch: false });
    thing().receive([]);
    thing().invalidate();
    thing().receive((draft) => draft.push(1));
    await edit(thing().produce((draft) => draft.push(2))).open();
    expect([text(await show()), loads.length]).to.eql(["[1,2]", 1]);
  });

  it("shows each load while a write that changes nothing in it is stuck", async () => {
    const { loads, thing, edit, show } = manual();
    const stuck = edit(
      thing.produce((draft) => draft.forEach((row) => row.id === 1 && (row.done = true))),
    );
    const view = await show("page 2");
    for (const id of [7, 8]) {
      await loads.at(-1).open([{ id }]);
      expect(text(view)).to.equal(`[{"id":${id}}]`);
      thing("page 2").invalidate();
      await tick();
    }
    await loads[2].open([]);
    await stuck.open();
    expect(loads).to.have.length(4);
  });

  for (const method of ["clear", "resetQueries", "removeQueries"]) {
    it(`forgets an answer that was waiting at ${method}()`, async () => {
      const clock = fakeClock();
      const { client, loads, thing, edit, show } = manual();
      edit(thing().produce((draft) => draft.push("mine")));
      const view = await show();
      await loads[0].open(["secret"]);
      client[method]();
      await clock.advance(3000);
      expect([text(view), client.getQueryData(["thing", "a"])]).to.eql(["…", undefined]);
    });
  }

  it("does not count a like twice that hydrate() brings", async () => {
    const here = world({ refetch: false });
    const shown = await here.show();
    await here.rest();
    here.add("b");
    await tick();
    here.writes[0].act();
    const other = freshClient();
    other.setQueryData(["list", "main"], structuredClone(here.server), {
      updatedAt: Date.now() + 1,
    });
    hydrate(here.client, dehydrate(other));
    await tick();
    expect(shown()).to.equal("1 ab");
    await here.rest();
    expect(shown()).to.equal("1 ab");
  });
});
