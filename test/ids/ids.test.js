import { Reason, create, each, html, identify, isTempId, realId, tempId, use } from "marea";
import { history } from "marea/history";
import { persist } from "marea/persist";
import { resource } from "marea/query";
import {
  afterTest,
  define,
  expect,
  fakeClock,
  faults,
  gate,
  itInDevelopment,
  makeStore,
  mount,
  place,
  text,
  tick,
  warnings,
} from "../support/index.js";
import { freshClient } from "../support/server.js";

/** Rows whose ids the server makes. Each request is listed, to be answered by hand. */
function board({ type = Number, more, options } = {}) {
  const requests = [];
  const request = (...what) => requests[requests.push({ ...gate(), what }) - 1].promise;
  const store = makeStore(
    { rows: [], open: null },
    (actions, self) => {
      const { io, produce, pending } = actions;
      return {
        *add(title, task) {
          const id = tempId(task, type);
          yield produce((draft) => draft.rows.push(pending({ id, title })));
          yield identify(id, yield* io(() => request("add", title)));
        },
        *rename({ id, title }) {
          yield produce(
            (draft) => (draft.rows.find((row) => row.id === id).title = pending(title)),
          );
          yield* io(() => request("rename", id, title));
        },
        open: (id) => produce((draft) => (draft.open = id)),
        ...more?.({ ...actions, request }, self),
      };
    },
    options,
  );
  return {
    ...{ store, requests, request, bound: store.bound },
    sent: () => requests.map(({ what }) => what.join(" ")),
    add: (title = "a") => (store.bound.add(title), store.model.rows.at(-1).id),
  };
}

describe("a temporary id", () => {
  it("is a text, or a safe integer above 2^52 that rises", () => {
    const { add } = board();
    const [a, b] = [add(), add()];
    expect([Number.isSafeInteger(b), a > 2 ** 52, b > a, isTempId(a), isTempId(5)]).to.eql([
      true,
      true,
      true,
      true,
      false,
    ]);
    expect(board({ type: String }).add()).to.be.a("string");
  });

  it("holds back only the actions that meet it, wherever in the payload it is", async () => {
    const { bound, add, sent, requests } = board({
      more: ({ io, request }) => ({ send: (payload) => io(() => request(payload)) }),
    });
    const id = add();
    for (const payload of [{ [id]: 1 }, new Map([[id, [id]]]), new Set([{ id }]), "free"])
      bound.send(payload);
    expect(sent()).to.eql(["add a", "free"]);
    await requests[0].open(7);
    expect(requests.slice(2).map(({ what }) => what[0])).to.eql([
      { 7: 1 },
      new Map([[7, [7]]]),
      new Set([{ id: 7 }]),
    ]);
    expect([realId(id), isTempId(id)]).to.eql([7, false]);
  });

  it("turns real with no subscriber seeing half of it, and nothing done twice", async () => {
    let made = 0;
    const other = makeStore({ id: null }, () => ({}));
    const { store, bound, add, requests } = board({
      more: ({ io, request, dispatch }) => ({
        *both(id, { once }) {
          once(() => made++);
          yield other.produce((draft) => (draft.id = id));
          yield* io(() => request("both", id));
          dispatch(["add", "next"]);
        },
      }),
    });
    const id = add();
    bound.both(id);
    bound.open(id);
    const seen = new Set();
    for (const one of [store, other])
      one.subscribe(() =>
        seen.add([store.model.rows[0].id, store.model.open, other.model.id].join()),
      );
    await requests[0].open(7);
    await requests[1].open();
    expect([[...seen], made, store.model.rows.length]).to.eql([["7,7,7"], 1, 2]);
  });

  it("has an async handler wait as a whole, outside its timeout", async () => {
    const clock = fakeClock();
    const { bound, add, requests, sent } = board({
      more: ({ request }) => ({ send: async (id) => request("send", id) }),
      options: { use: { send: [use.timeout(100)] } },
    });
    bound.send(add());
    await clock.advance(5000);
    await requests[0].open(7);
    expect([sent(), faults]).to.eql([["add a", "send 7"], []]);
  });

  it("keeps a lane that it names as one lane", async () => {
    const { bound, add, requests, sent } = board({
      options: { use: { rename: [use.queue(({ id }) => `row ${id}`)] } },
    });
    bound.rename({ id: add(), title: "b" });
    await requests[0].open(7);
    bound.rename({ id: 7, title: "c" });
    await tick();
    expect(sent()).to.eql(["add a", "rename 7 b"]);
    await requests[1].open();
    expect(sent().at(-1)).to.equal("rename 7 c");
  });

  for (const [name, middleware] of Object.entries({
    debounce: use.debounce(10),
    throttle: use.throttle(10),
    supplant: use.supplant(),
    drop: use.drop(),
    retry: use.retry(),
    keepAlive: use.keepAlive(),
  })) {
    it(`never reaches the server under use.${name}`, async () => {
      const clock = fakeClock();
      const { store, bound, add, requests, sent } = board({
        options: { use: { rename: [middleware] } },
      });
      bound.rename({ id: add(), title: "b" });
      await requests[0].open(7);
      await clock.advance(10);
      expect([sent(), store.model.rows]).to.eql([["add a", "rename 7 b"], [{ id: 7, title: "b" }]]);
    });
  }

  it("is met through props, and keeps a row's DOM", async () => {
    const { store, add, requests, request, sent } = board();
    const tag = define({
      props: { row: { type: Number } },
      handlers: ({ io }, self) => ({ save: () => io(() => request("save", self.props.row)) }),
    });
    const row = ({ id }) => html`<input />${isTempId(id) ? "new" : `#${id}`}`;
    const list = await mount({ view: () => each(store.model.rows, ({ id }) => id, row) });
    const child = Object.assign(place(`<${tag}></${tag}>`), { row: add() });
    await tick();
    const input = list.shadowRoot.querySelector("input");
    input.focus();
    child.dispatch(["save"]);
    expect([text(list), sent()]).to.eql(["new", ["add a"]]);
    await requests[0].open(7);
    expect([text(list), sent()[1], list.shadowRoot.activeElement === input]).to.eql([
      "#7",
      "save 7",
      true,
    ]);
  });

  it("is replaced in what history and persist keep", async () => {
    const { store, bound, add, requests } = board();
    const stored = new Map();
    const storage = {
      getItem: (key) => stored.get(key),
      setItem: (key, value) => stored.set(key, value),
    };
    afterTest(persist(store, { key: "open", version: 1, pick: ["open"], storage }));
    const steps = history(store, { pick: ["open"] });
    bound.open(add());
    bound.open(1);
    bound.open(store.model.rows[0].id);
    await requests[0].open(7);
    expect(stored.get("open")).to.include("7]");
    steps.undo();
    steps.undo();
    expect(store.model.open).to.equal(7);
  });

  it("keeps an entry from loading, and hands its placeholder and edits to the real one", async () => {
    const loads = [];
    const comments = resource(
      (id) => ({
        queryKey: ["comments", id],
        placeholderData: [],
        queryFn: () => loads[loads.push({ ...gate(), id }) - 1].promise,
      }),
      { client: freshClient() },
    );
    const { store, bound, add, requests } = board({
      more: ({ io, request }) => ({
        *comment(id) {
          yield comments(id).produce((draft) => draft.push("hi"));
          yield* io(() => request("comment", id));
        },
      }),
    });
    const id = add();
    const frames = new Set();
    bound.open(id);
    bound.comment(id);
    await mount({ view: () => void frames.add(String(comments(store.model.open).data)) });
    expect(loads).to.eql([]);
    await requests[0].open(7);
    await requests[1].open();
    // The first load overlapped the comment.
    for (const index of [0, 1]) await loads[index].open(["hi"]);
    expect([[...frames], loads.map(({ id }) => id).at(-1), comments(id).isPlaceholder]).to.eql([
      ["hi"],
      7,
      false,
    ]);
  });
});

describe("a creation that is taken back", () => {
  it("takes its dependants with it as one fault, whose retry brings all back", async () => {
    const { store, bound, add, requests, sent } = board();
    const id = add();
    const renamed = bound.rename({ id, title: "b" });
    await requests[0].fail();
    expect([await renamed, store.model.rows, faults.length]).to.eql([
      { status: "aborted", reason: Reason.Orphaned },
      [],
      1,
    ]);
    expect(faults[0].dependants).to.eql([["rename", { id, title: "b" }]]);
    faults[0].retry();
    expect(store.model.rows).to.eql([{ id, title: "b" }]);
    await requests[1].open(7);
    expect(sent()).to.eql(["add a", "add a", "rename 7 b"]);
  });

  it("lets an action go on that only read a list with its row", async () => {
    const { bound, add, requests, sent } = board({
      more: ({ io, request }, self) => ({
        *order() {
          const ids = self.model.rows.map(({ id }) => id);
          yield* io(() => request("order", ids.length));
        },
      }),
    });
    add();
    bound.order();
    await requests[0].fail();
    expect(sent()).to.eql(["add a", "order 0"]);
  });

  it("fails a later action at its effect, and lets one without any go on", async () => {
    const { bound, add, requests, sent } = board({
      more: ({ io, request }) => ({ send: (id) => io(() => request(id)) }),
    });
    const id = add();
    await requests[0].fail();
    expect([(await bound.open(id)).status, (await bound.send(id)).status, sent()]).to.eql([
      "done",
      "failed",
      ["add a"],
    ]);
  });
});

describe("bad use of ids", () => {
  const twice = function* (_, task) {
    const id = tempId(task);
    yield identify(id, "a");
    yield identify(id, "b");
  };
  for (const [title, handler, message] of [
    ["tempId outside a generator", (_, task) => tempId(task), /generator handler/],
    [
      "identify of a real id",
      function* () {
        yield identify(5, 6);
      },
      /from tempId\(\)/,
    ],
    [
      "identify with undefined",
      function* (_, task) {
        yield identify(tempId(task));
      },
      /id that the server made/,
    ],
    ["identify twice", twice, /twice/],
    [
      "a creation that never identifies",
      function* (_, task) {
        tempId(task);
      },
      /without identifying/,
    ],
  ]) {
    it(`names the fix for ${title}`, async () => {
      const store = create.store({ model: {}, controller: create.controller(() => ({ handler })) });
      expect((await store.bound.handler()).error.message).to.match(message);
    });
  }

  itInDevelopment("warns of an effect that takes one from the model", () => {
    const { bound, add } = board({
      more: ({ io }, self) => ({ leak: () => io(() => self.model.open) }),
    });
    bound.open(add());
    bound.leak();
    expect(warnings("unheld-id")).to.have.length(1);
  });
});
