import { create, html, use } from "marea";
import { resource } from "marea/query";
import { harness } from "marea/testing";
import {
  expect,
  fakeClock,
  faults,
  gate,
  itWithGc,
  makeStore,
  mount,
  survivors,
  text,
  tick,
} from "../support/index.js";
import { freshClient, world } from "../support/server.js";

describe("a resource", () => {
  async function listAndDetail() {
    const client = freshClient({ staleTime: Infinity });
    const never = () => gate().promise;
    const article = resource((slug) => ({ queryKey: ["article", slug], queryFn: never }), {
      client,
    });
    const feed = resource((tag) => ({ queryKey: ["feed", tag], queryFn: never }), { client });
    article("a").receive({ likes: 0 });
    feed("all").receive([{ slug: "a", likes: 0 }]);
    const [server, sent] = [gate(), []];
    const list = await mount({
      view() {
        const { data, validate } = feed("all");
        return `${data[0].likes} ${validate(data[0]).likes.pending()}`;
      },
    });
    const detail = await mount({
      handlers: ({ io, pending }) => ({
        *like(slug) {
          yield article(slug).produce((draft) => (draft.likes = pending(draft.likes + 1)));
          yield feed.produce(
            (rows, tag) => tag === "all" && (rows[0].likes = pending(rows[0].likes + 1)),
          );
          yield* io(() => (sent.push(article(slug).data.likes), server.promise));
        },
      }),
      use: { like: [use.queue()] },
      view: () => `${article("a").data.likes} ${article("a").validate.likes.pending()}`,
    });
    return { server, sent, detail, shown: () => [list, detail].map(text) };
  }

  it("shows a like in a list and a detail, and takes it back in both as one fault", async () => {
    const { server, detail, shown } = await listAndDetail();
    detail.dispatch(["like", "a"]);
    await tick();
    expect(shown()).to.eql(["1 true", "1 true"]);
    await server.fail();
    expect([shown(), faults.length]).to.eql([["0 false", "0 false"], 1]);
  });

  it("still sends a like when its element has gone, with the data as of its place", async () => {
    const { server, sent, detail, shown } = await listAndDetail();
    for (let i = 0; i < 3; i++) detail.dispatch(["like", "a"]);
    detail.remove();
    await tick();
    await server.open();
    expect([sent, shown()[0]]).to.eql([[0, 1, 2], "3 false"]);
  });

  it("loads once for two views, once after twenty writes, and another entry meanwhile", async () => {
    const here = world();
    const [shown] = [await here.show(), await here.show()];
    await here.rest();
    for (let i = 0; i < 20; i++) here.add("x");
    const other = await here.show("other");
    await here.loads[1].answer();
    expect(other()).to.equal("0 a");
    await here.rest();
    expect([shown(), here.loads.length]).to.eql([`20 a${"x".repeat(20)}`, 3]);
  });

  it("loads again after a failure, and with `refetch: false` only then", async () => {
    const here = world({ refetch: false });
    await here.show();
    await here.rest();
    here.add("b");
    await here.rest();
    expect(here.loads).to.have.length(1);
    here.add("c");
    await here.writes[1].fail();
    expect(here.loads).to.have.length(2);
  });

  it("keeps its data through a failed load, which is no fault", async () => {
    const here = world();
    const element = await mount({
      view() {
        const { data, status, fetching, error } = here.list();
        return html`${data?.rows} ${status} ${fetching} ${error?.message}`;
      },
    });
    expect(text(element)).to.equal("pending true");
    await here.rest();
    here.list.invalidate();
    await here.loads[1].fail();
    expect([text(element), faults]).to.eql(["a error false Refused.", []]);
  });

  it("follows the client's own changes, and a push as a recipe", async () => {
    const here = world();
    const shown = await here.show();
    await here.rest();
    here.client.setQueryData(["list", "main"], { likes: 5, rows: ["x"] });
    here.list().receive((draft) => draft.rows.push("y"));
    await tick();
    expect(shown()).to.equal("5 xy");
    here.client.clear();
    await tick();
    expect(shown()).to.equal("…");
    await here.rest();
    expect(shown()).to.equal("0 a");
  });

  it("is only marked stale while no view reads it", async () => {
    const here = world();
    const loading = here.list().load();
    await here.rest();
    here.list().invalidate();
    await tick();
    expect([await loading, here.loads.length]).to.eql([here.server, 1]);
    expect(here.client.getQueryState(["list", "main"]).isInvalidated).to.equal(true);
  });

  itWithGc("lets the old entries go when 10,000 have been viewed in turn", async () => {
    const clock = fakeClock();
    const client = freshClient({ gcTime: 1000 });
    const references = [];
    const queryFn = () => references[references.push(new WeakRef({})) - 1].deref();
    const item = resource((id) => ({ queryKey: [id], initialData: queryFn, staleTime: Infinity }), {
      client,
    });
    const element = await mount({
      props: { n: { default: 0 } },
      view: ({ props }) => item(props.n).status,
    });
    for (let n = 1; n < 10_000; n++) {
      element.n = n;
      await element.updateComplete;
      if (n % 100 === 0) clock.jump(1000);
    }
    clock.jump(1000);
    expect([references.length, client.getQueryCache().getAll().length]).to.eql([10_000, 1]);
    expect(await survivors(references.slice(0, -1))).to.equal(0);
  });

  it("serves the harness with no network", async () => {
    const here = world();
    here.list().receive({ likes: 0, rows: [] });
    const kit = harness({
      model: {},
      controller: create.controller(({ actions }) => here.handlers(actions)),
    });
    kit.dispatch(["add", { row: "b" }]);
    expect(here.list().validate.rows[0].pending()).to.equal(true);
    await kit.next().resolve();
    expect([here.list().data, here.loads, here.writes]).to.eql([{ likes: 1, rows: ["b"] }, [], []]);
  });

  it("names the cause of bad input", async () => {
    const client = freshClient();
    expect(() => resource({ queryKey: [] })).to.throw("takes a function");
    expect(() => resource(() => ({}))()).to.throw("need a queryKey");
    expect(() => resource(() => ({}), { client: {} })).to.throw("QueryClient");
    const count = resource(() => ({ queryKey: ["count"] }), { client });
    count().receive(3);
    const { error } = await makeStore({}, () => ({ go: () => count().produce(() => {}) })).dispatch(
      ["go"],
    );
    expect(error.message).to.include('["count"], whose data is 3');
  });
});
