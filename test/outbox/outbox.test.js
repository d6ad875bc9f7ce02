import { deleteDB, openDB } from "idb";
import { IoError, create, use, utils } from "marea";
import { outbox } from "marea/outbox";
import {
  afterTest,
  define,
  expect,
  fakeClock,
  faults,
  gate,
  itWithGc,
  mount,
  survivorsOfRemoval,
  text,
  tick,
} from "../support/index.js";

let keys = 0;
const freshKey = () => `rows ${Date.now()} ${++keys}`;

async function until(test) {
  while (!(await test())) await tick();
}

/** A store with an outbox. Each of its effects is listed in `requests`, to be answered by hand. */
function start(key = freshKey(), options, middleware = []) {
  const requests = [];
  const controller = create.controller(
    ({ actions: { io, produce, pending } }) => ({
      *add(title, { once }) {
        const colour = once(() => "blue", { key: "colour" });
        const id = once(utils.pk);
        yield produce((draft) => draft.rows.push(pending({ id, title, colour })));
        yield* io((task) => requests[requests.push({ ...gate(), title, task }) - 1].promise);
      },
    }),
    { all: middleware },
  );
  const store = create.store({ model: { rows: [] }, controller });
  const box = outbox(store, { key, version: 1, actions: ["add"], ...options });
  afterTest(async () => (await box.clear(), store.dispose()));
  const request = async (index) => (await until(() => requests[index]), requests[index]);
  return {
    key,
    store,
    box,
    requests,
    request,
    titles: () => store.model.rows.map(({ title }) => title).join(""),
  };
}

async function table(work) {
  const database = await openDB("marea-outbox");
  return work(database).finally(() => database.close());
}
const records = (key) => table((database) => database.getAllFromIndex("actions", "key", key));

/** Leaves records as a closed page would. */
async function leave(titles, options) {
  const { key, store, request } = start(undefined, options);
  for (const title of titles) store.bound.add(title);
  await request(0);
  await until(async () => (await records(key)).length === titles.length);
  store.dispose();
  return key;
}

describe("an outbox", () => {
  it("stores an action before its effect starts, and sends one at a time", async () => {
    const { key, store, box, requests, request } = start();
    for (const title of "ab") store.bound.add(title);
    const { task, open } = await request(0);
    expect((await records(key)).map(({ uuid }) => uuid)).to.include(task.uuid);
    expect([box.status, box.items.map(({ action }) => action), requests.length]).to.eql([
      "sending",
      [
        ["add", "a"],
        ["add", "b"],
      ],
      1,
    ]);
    await open();
    await request(1);
    box.items[0].cancel();
    await until(async () => !(await records(key)).length);
    expect([box.status, store.model.rows.length]).to.eql(["idle", 1]);
  });

  it("lets its database be deleted, and stores the next action in a new one", async () => {
    const { key, store, request } = start();
    store.bound.add("a");
    await (await request(0)).open();
    await deleteDB("marea-outbox");
    store.bound.add("b");
    await request(1);
    expect([(await records(key)).map(({ action }) => action), faults]).to.eql([[["add", "b"]], []]);
  });

  it("opens format 1", async () => {
    await leave("a");
    const record = {
      ...(await (await fetch("/test/outbox/format-1.json")).json()),
      key: freshKey(),
    };
    await table((database) => database.put("actions", record));
    const { store, request } = start(record.key);
    const { task } = await request(0);
    expect([store.model.rows, task.uuid, task.props]).to.eql([
      [{ id: "row-1", title: "Rope", colour: "red" }],
      record.uuid,
      { list: "harbour" },
    ]);
  });

  it("writes the fields of format 1, and no others", async () => {
    const [record] = await records(await leave("a"));
    const fixture = await (await fetch("/test/outbox/format-1.json")).json();
    expect(record)
      .to.have.all.keys(fixture)
      .and.deep.include({ format: 1, action: ["add", "a"] });
  });

  it("puts what it restores before what was done meanwhile, past debounce and queue", async () => {
    const { store, request, titles } = start(await leave("ab"), {}, [
      use.queue(),
      use.drop((title) => title === "c"),
    ]);
    store.bound.add("c");
    expect(titles()).to.equal("c");
    for (const [index, title] of [..."abc"].entries()) {
      const next = await request(index);
      expect([next.title, titles()]).to.eql([title, "abc"]);
      await next.open();
    }
  });

  it("migrates an older action", async () => {
    const migrate = ([name, title], from) => [name, `${title} from ${from}`];
    expect((await start(await leave("a"), { version: 2, migrate }).request(0)).title).to.equal(
      "a from 1",
    );
  });

  for (const [cause, stored, options] of [
    ["newer version 2", { version: 2 }, {}],
    ["no migrate function", {}, { version: 2 }],
    [
      "Broken",
      {},
      {
        version: 2,
        migrate: () => {
          throw new Error("Broken.");
        },
      },
    ],
    ['"gone" is not one of its actions', {}, { version: 2, migrate: () => ["gone"] }],
  ]) {
    it(`leaves a record alone, and goes on, with the fault "${cause}"`, async () => {
      const key = await leave("a", stored);
      const before = await records(key);
      const { store, request } = start(key, options);
      store.bound.add("b");
      await (await request(0)).open();
      await until(async () => (await records(key)).length === 1);
      expect([await records(key), faults.map(({ action }) => action)]).to.eql([
        before,
        ["marea/outbox"],
      ]);
      expect(faults[0].message).to.include(cause);
    });
  }

  for (const [title, owner, method, name] of [
    ["full", IDBObjectStore.prototype, "put", "QuotaExceededError"],
    ["forbidden", IDBFactory.prototype, "open", "SecurityError"],
  ]) {
    it(`still sends when storage is ${title}, with one fault`, async () => {
      const real = owner[method];
      owner[method] = () => {
        throw new DOMException("No.", name);
      };
      afterTest(() => (owner[method] = real));
      const { store, request, titles } = start();
      for (const title of "ab") store.bound.add(title);
      for (const index of [0, 1]) await (await request(index)).open();
      expect([titles(), store.running(), faults.length]).to.eql(["ab", false, 1]);
      expect(faults[0].message).to.include(name);
    });
  }

  it("tries a transient error again from 1 s up to 30 s, and bounds each attempt by `timeout`", async () => {
    const { store, box, requests, request } = start(undefined, {}, [use.timeout(500)]);
    const clock = fakeClock();
    store.bound.add("a");
    await request(0);
    await clock.advance(500);
    expect([box.status, box.error.name]).to.eql(["retrying", "TimeoutError"]);
    await clock.advance(999);
    expect(requests).to.have.length(1);
    await clock.advance(251);
    const noNetwork = await fetch("http://127.0.0.1:1/").catch((error) => error);
    for (const error of [
      noNetwork,
      new IoError(408),
      { status: 429 },
      new IoError(503),
      new IoError(500),
      new IoError(599),
    ]) {
      const { length } = requests;
      await requests.at(-1).fail(error);
      let waited = 0;
      for (; requests.length === length; waited += 250) await clock.advance(250);
      expect(waited).to.be.within(2000, 30_000);
    }
    await requests.at(-1).fail(new IoError(500));
    dispatchEvent(new Event("online"));
    await (await request(8)).open();
    expect([box.status, box.error, faults]).to.eql(["idle", undefined, []]);
  });

  it("fails an action with a bug in its effect, and goes on", async () => {
    const { store, request, titles } = start();
    for (const title of "ab") store.bound.add(title);
    await (await request(0)).fail(new TypeError("Cannot read properties of undefined"));
    await (await request(1)).open();
    expect([titles(), faults.length]).to.eql(["b", 1]);
  });

  it("is taken over by the next page to open where there are no Web Locks", async () => {
    Object.defineProperty(navigator, "locks", { configurable: true, value: undefined });
    afterTest(() => delete navigator.locks);
    expect((await start(await leave("a")).request(0)).title).to.equal("a");
  });

  const withOutbox = (key, boxes, wait) => (actions, self) => {
    boxes.set(self, outbox(self.store, { key, version: 1, actions: ["save"] }));
    return {
      *save() {
        yield* actions.io(wait);
      },
    };
  };

  it("is followed by a view, and sends after its element has gone", async () => {
    const [boxes, server] = [new WeakMap(), gate()];
    const element = await mount({
      handlers: withOutbox(freshKey(), boxes, server.wait),
      view: (self) => boxes.get(self).status,
    });
    const outcome = element.dispatch(["save"]);
    await tick();
    expect(text(element)).to.equal("sending");
    element.remove();
    await server.open();
    expect((await outcome).status).to.equal("done");
  });

  itWithGc("does not keep a removed element alive", async () => {
    expect(
      await survivorsOfRemoval(define({ handlers: withOutbox(freshKey(), new WeakMap()) })),
    ).to.equal(0);
  });

  it("names what is wrong with its options", () => {
    const { store } = start();
    const options = { key: "k", version: 1, actions: ["add"] };
    for (const [wrong, message] of [
      [{ key: "" }, "pass a key"],
      [{ version: "1" }, "version number"],
      [{ actions: [Symbol()] }, "list of actions"],
      [{ actions: ["ad"] }, "no handler"],
    ]) {
      expect(() => outbox(store, { ...options, ...wrong })).to.throw(message);
    }
  });
});
