import { openDB } from "idb";
import { collection, keepCache, resource } from "marea/query";
import { freshKey, until } from "../outbox/support.js";
import { afterTest, expect, faults, gate, logged, tick } from "../support/index.js";
import { freshClient } from "../support/server.js";
import { setUp, watch } from "./support.js";

const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** One tab. `query` has more options for its resource. */
function page(key = freshKey(), { query, ...options } = {}) {
  const [client, loads] = [freshClient({ staleTime: Infinity }), []];
  const thing = resource(
    (name) => ({
      queryKey: ["thing", { name }],
      queryFn: () => loads[loads.push(gate()) - 1].promise,
      ...query,
    }),
    { client },
  );
  const cache = keepCache({ key, version: 1, client, ...options });
  afterTest(async () => (cache.detach(), cache.clear().catch(() => {})));
  return { key, client, loads, thing, cache };
}

/** The stored data, once the writes that are due have been made. */
async function stored(key) {
  await wait(150);
  const database = await openDB("marea-cache");
  const entries = await database.getAllFromIndex("entries", "key", key);
  database.close();
  return entries.map(({ data }) => data);
}

/** Stores entries, and gives the key that the next page finds them under. */
async function leave(entries) {
  const { key, thing, cache } = page();
  await cache.ready;
  for (const [name, data] of Object.entries(entries)) thing(name).receive(data);
  cache.detach();
  await stored(key);
  return key;
}

describe("after keepCache is cleared", () => {
  it("does not store a load that began before the clearing ended, and stores the next", async () => {
    const { key, client, loads, thing, cache } = page(await leave({ a: "private" }));
    await cache.ready;
    watch(thing("a"));
    client.clear();
    await cache.clear();
    await loads.at(-1).open("still private");
    expect(await stored(key)).to.eql([]);
    thing("a").invalidate();
    await loads.at(-1).open("the next user's");
    expect(await stored(key)).to.eql(["the next user's"]);
  });

  it("does not store a push in another tab", async () => {
    const key = await leave({ a: ["private"] });
    const [one, other] = [page(key), page(key)];
    await Promise.all([one.cache.ready, other.cache.ready]);
    await one.cache.clear();
    await wait(50);
    other.thing("a").receive((draft) => draft.push("news"));
    expect(await stored(key)).to.eql([]);
  });

  it("stores no later load in any tab after end()", async () => {
    const key = await leave({ a: "private" });
    const [one, other] = [page(key), page(key)];
    await Promise.all([one.cache.ready, other.cache.ready]);
    await one.cache.end();
    await wait(50);
    for (const { thing, loads } of [one, other]) {
      watch(thing("b"));
      await loads[0].open("later");
    }
    expect(await stored(key)).to.eql([]);
  });
});

describe("the stored cache", () => {
  it("loses an entry that removeQueries has removed", async () => {
    const { key, client, cache } = page(await leave({ a: "a", b: "b" }));
    await cache.ready;
    client.removeQueries({ queryKey: ["thing", { name: "a" }] });
    expect(await stored(key)).to.eql(["b"]);
  });

  it("leaves out an entry for which include gives false", async () => {
    const { key, thing, cache } = page(undefined, {
      include: ({ queryKey }) => queryKey[1].name !== "secret",
    });
    await cache.ready;
    for (const name of ["secret", "public"]) thing(name).receive(name);
    expect(await stored(key)).to.eql(["public"]);
  });

  it("loses a deleted row's detail that this page has never read", async () => {
    const { key, thing, cache } = page(await leave({ 1: { id: 1 } }));
    const rows = collection().in(thing);
    await cache.ready;
    rows.forget(1);
    expect(await stored(key)).to.eql([]);
  });

  it("keeps an entry in memory for longer than its gcTime", async () => {
    const { thing, cache } = page(undefined, { query: { gcTime: 5 } });
    await cache.ready;
    thing("a").receive("kept");
    await wait(30);
    expect(thing("a").data).to.equal("kept");
  });

  it("wins over initialData that a view has read before it was ready", async () => {
    const { key, thing, cache } = page(await leave({ a: [1] }), { query: { initialData: [] } });
    expect(thing("a").data).to.eql([]);
    await cache.ready;
    expect([thing("a").data, await stored(key)]).to.eql([[1], [[1]]]);
  });

  it("gives way to a load with a lower version", async () => {
    const key = await leave({ a: [{ id: 1, title: "stored", v: 9 }] });
    await wait(5);
    const { loads, thing, cache } = page(key);
    collection({ version: "v" }).in(thing);
    await cache.ready;
    watch(thing("a"));
    await loads[0].open([{ id: 1, title: "backup", v: 2 }]);
    expect(thing("a").data).to.eql([{ id: 1, title: "backup", v: 2 }]);
  });

  it('loads a restored entry once under staleTime "static"', async () => {
    const { loads, thing, cache } = page(await leave({ a: "old" }), {
      query: { staleTime: "static" },
    });
    await cache.ready;
    const stop = thing("a").subscribe(() => {});
    await loads[0].open("new");
    stop();
    watch(thing("a"));
    expect([thing("a").data, loads.length]).to.eql(["new", 1]);
  });

  it("reports a failure again after a write has succeeded", async () => {
    const { key, thing, cache } = page();
    await cache.ready;
    const { put } = IDBObjectStore.prototype;
    afterTest(() => (IDBObjectStore.prototype.put = put));
    const fail = () => {
      throw new DOMException("Full.", "QuotaExceededError");
    };
    for (const [index, write] of [fail, put, fail].entries()) {
      IDBObjectStore.prototype.put = write;
      thing("a").receive(index);
      await stored(key);
    }
    await until(() => faults.length === 2);
  });
});

describe("an entry", () => {
  it("stops loading when cancelQueries is called", async () => {
    const { client, make, loads } = setUp();
    const loading = make("thing")()
      .load()
      .then(
        () => "loaded",
        () => "stopped",
      );
    await client.cancelQueries();
    expect([await loading, loads.length]).to.eql(["stopped", 1]);
  });

  for (const hash of ["errors", "__proto__"]) {
    it(`works with the hash "${hash}"`, () => {
      const { make, write } = setUp();
      const thing = make("thing", { queryKeyHashFn: () => hash });
      thing().receive(["a"]);
      write(thing().produce((draft) => draft.push("b")));
      expect(thing().data).to.eql(["a", "b"]);
    });
  }

  it("goes on after a subscriber of the cache has thrown", async () => {
    const { client, make, write } = setUp({}, { refetch: false });
    const thing = make("thing");
    thing().receive(["a"]);
    const stop = client.getQueryCache().subscribe(({ action }) => {
      if (action?.type !== "success") return;
      stop();
      throw new Error("A bug.");
    });
    await write(thing().produce((draft) => draft.push("b"))).open();
    thing().receive(["c"]);
    write(thing().produce((draft) => draft.push("d")));
    await tick();
    expect([thing().data, logged.error]).to.eql([["c", "d"], ["Error: A bug."]]);
  });
});
