import { IoError, identify, isTempId, tempId, use } from "marea";
import { devtools } from "marea/devtools";
import { resource } from "marea/query";
import { afterTest, expect, fakeClock, faults, tick } from "../support/index.js";
import { freshClient } from "../support/server.js";
import { records, tab, table, unplug, until } from "./support.js";

const titled = ({ produce, send }) => {
  function* set(title) {
    yield produce((draft) => (draft.title = title));
    yield* send(title);
  }
  return { type: set, undo: set };
};
const model = { title: "" };
const answer = (status, headers) =>
  new IoError(status, "No.", {
    data: { field: "title" },
    response: new Response("", { status, headers }),
  });

/** Leaves actions stored and unsent, as a closed page would. */
async function leave(titles, options) {
  const plug = unplug();
  const first = tab({ handlers: titled, model, ...options });
  for (const title of titles) first.bound.type(title);
  await first.stored(titles.length);
  first.store.dispose();
  plug();
  return first.key;
}

describe("the order of an outbox", () => {
  for (const name of ["debounce", "throttle"]) {
    it(`starts an action that waits in use.${name} before a later one`, async () => {
      const delay = use[name](60_000);
      const onlyTyping = {
        name,
        start: (flight, next) => (flight.name === "type" ? delay.start(flight, next) : next()),
      };
      const { store, bound, request, sent } = tab({ handlers: titled, model, all: [onlyTyping] });
      for (const title of ["T", "Ty", "Typo"]) bound.type(title);
      bound.undo("Taxi");
      expect(store.model.title).to.equal("Taxi");
      const expected = name === "throttle" ? ["T", "Typo", "Taxi"] : ["Typo", "Taxi"];
      for (const index of expected.keys()) await (await request(index)).open();
      expect(sent()).to.eql(expected);
    });
  }

  it("lists an action whose handler throws as refused, and sends a new edit at once", async () => {
    const key = await leave(["old"]);
    const handlers = (actions) => ({
      ...titled(actions),
      type() {
        throw new Error("A bug.");
      },
    });
    const broken = tab({ handlers, model, key });
    await broken.box.ready;
    fakeClock();
    broken.bound.undo("new");
    await (await broken.request(0)).open();
    await broken.stored(1);
    broken.store.dispose();

    const mended = tab({ handlers: titled, model, key });
    await mended.box.ready;
    expect([mended.sent(), mended.box.refused.map(({ action }) => action)]).to.eql([
      [],
      [["type", "old"]],
    ]);
    mended.box.refused[0].retry();
    expect((await mended.request(0)).body).to.equal("old");
  });

  it("does not send an action that it could not read once a newer one has passed it", async () => {
    const key = await leave(["old"]);
    const unable = tab({ handlers: titled, model, key, version: 2 });
    unable.bound.type("new");
    await (await unable.request(0)).open();
    await unable.stored(1);
    unable.store.dispose();

    const able = tab({ handlers: titled, model, key, version: 2, migrate: (action) => action });
    await able.box.ready;
    expect([able.sent(), able.box.refused.length]).to.eql([[], 1]);
  });

  it("saves another tab's edit after clear(), though the clock has gone back", async () => {
    const open = tab({ handlers: titled, model });
    await open.box.clear();
    const [record] = await records(await leave(["typed"]));
    const earlier = { ...record, uuid: "earlier", key: open.key, order: record.order - 3_600_000 };
    await table((database) => database.put("actions", earlier));
    new BroadcastChannel(`marea-outbox-tabs ${open.key}`).postMessage({ changed: ["earlier"] });
    expect((await open.request(0)).body).to.equal("typed");
  });

  it("keeps the newer edit when an old refused one with its merge key is retried", async () => {
    const { store, box, bound, request, sent } = tab({
      handlers: titled,
      model,
      merge: () => "title",
      refused: "keep",
    });
    bound.type("old");
    await (await request(0)).fail(answer(422));
    const plug = unplug();
    bound.type("new");
    expect((await box.refused[0].retry()).reason).to.equal("supplanted");
    plug();
    await (await request(1)).open();
    expect([store.model.title, sent()]).to.eql(["new", ["old", "new"]]);
  });

  it("keeps its actions through a jump in Redux DevTools", async () => {
    let tell;
    const connection = {
      init() {},
      send() {},
      unsubscribe() {},
      subscribe: (listener) => (tell = listener),
    };
    globalThis.__REDUX_DEVTOOLS_EXTENSION__ = { connect: () => connection };
    afterTest(() => delete globalThis.__REDUX_DEVTOOLS_EXTENSION__);
    const { store, box, bound, stored } = tab({ handlers: titled, model });
    devtools(store);
    bound.type("waiting");
    await stored(1);
    tell({ type: "DISPATCH", payload: { type: "JUMP_TO_STATE" }, state: '{"title":""}' });
    await tick();
    expect(box.items.length).to.equal(1);
    await stored(1);
  });
});

describe("an outbox that gets", () => {
  it("a 409 to a first request takes it as a refusal, with its body", async () => {
    const first = tab({ handlers: titled, model, refused: "keep" });
    first.bound.type("a");
    await (await first.request(0)).fail(answer(409));
    await until(async () => (await records(first.key))[0]?.refused);
    const next = tab({ handlers: titled, model, key: first.key });
    await next.box.ready;
    expect(next.box.refused.map(({ type, data }) => [type, data])).to.eql([
      [409, { field: "title" }],
    ]);
  });

  it("a 409 to a repeat tries three more times", async () => {
    const first = tab({ handlers: titled, model });
    first.bound.type("a");
    await first.request(0);
    first.store.dispose();
    const { box, request, requests } = tab({ handlers: titled, model, key: first.key });
    for (const index of [0, 1, 2, 3]) {
      await (await request(index)).fail(answer(409));
      box.flush();
    }
    expect([requests.length, faults.length, box.items.length]).to.eql([4, 1, 0]);
  });

  it("a 409 with Retry-After tries again", async () => {
    const { box, bound, request } = tab({ handlers: titled, model });
    bound.type("a");
    await (await request(0)).fail(answer(409, { "retry-after": "1" }));
    expect([box.status, faults]).to.eql(["retrying", []]);
  });

  it("a 429 with Retry-After still waits after a reload", async () => {
    const first = tab({ handlers: titled, model });
    first.bound.type("a");
    await (await first.request(0)).fail(answer(429, { "retry-after": "120" }));
    await until(async () => (await records(first.key))[0].notBefore);
    first.store.dispose();
    const next = tab({ handlers: titled, model, key: first.key });
    await next.box.ready;
    await new Promise((resolve) => setTimeout(resolve, 100));
    expect([next.box.status, next.sent()]).to.eql(["retrying", []]);
    next.box.flush();
    await next.request(0);
  });
});

describe("an outbox", () => {
  it("says which of its actions may have been sent", async () => {
    const { box, bound, request } = tab({ handlers: titled, model });
    bound.type("a");
    bound.type("b");
    await request(0);
    expect(box.items.map(({ isSent }) => isSent)).to.eql([true, false]);
  });

  it("writes with strict durability", async () => {
    const { transaction } = IDBDatabase.prototype;
    const durabilities = new Set();
    afterTest(() => (IDBDatabase.prototype.transaction = transaction));
    IDBDatabase.prototype.transaction = function (name, mode, options) {
      if (mode === "readwrite") durabilities.add(options?.durability);
      return transaction.call(this, name, mode, options);
    };
    const { bound, stored } = tab({ handlers: titled, model });
    bound.type("a");
    await stored(1);
    expect([...durabilities]).to.eql(["strict"]);
  });

  it("keeps the id of a refused creation temporary, and gives its entry an error", async () => {
    let id;
    const handlers = ({ send }) => ({
      *add(_, task) {
        id = tempId(task, Number);
        yield identify(id, yield* send("add"));
      },
    });
    const first = tab({ handlers, refused: "keep" });
    first.bound.add();
    await (await first.request(0)).fail(answer(422));
    await until(async () => (await records(first.key))[0]?.refused);
    // Another page's id is one that this page has never made.
    const [record] = await records(first.key);
    const theirs = id + 1;

    await table((database) => database.put("actions", { ...record, ids: [[null, theirs]] }));

    await tab({ handlers, key: first.key }).box.ready;
    const detail = resource((id) => ({ queryKey: [id], queryFn: () => id }), {
      client: freshClient(),
    });
    expect([isTempId(theirs), detail(theirs).status]).to.eql([true, "error"]);
  });
});
