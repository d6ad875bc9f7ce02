import { openDB } from "idb";
import { keepCache, resource } from "marea/query";
import { freshKey, until } from "../outbox/support.js";
import { afterTest, expect, faults, gate, makeStore, mount, text, tick } from "../support/index.js";
import { freshClient } from "../support/server.js";

function page(key = freshKey(), options) {
  const [client, loads] = [freshClient({ staleTime: Infinity }), []];
  const thing = resource(
    (name) => ({
      queryKey: ["thing", name],
      queryFn: ({ signal }) => loads[loads.push({ ...gate(), signal }) - 1].promise,
    }),
    { client },
  );
  const cache = keepCache({ key, version: 1, client, ...options });
  afterTest(async () => (cache.detach(), cache.clear().catch(() => {})));
  return { key, client, loads, thing, cache };
}

async function table(work) {
  const database = await openDB("marea-cache");
  return work(database).finally(() => database.close());
}
const records = (key) => table((database) => database.getAllFromIndex("entries", "key", key));
const fixture = async () => (await fetch(new URL("cache-format-1.json", import.meta.url))).json();

/** Leaves entries as a closed page would. */
async function leave(entries) {
  const { key, thing, cache } = page();
  await cache.ready;
  for (const [name, data] of Object.entries(entries)) thing(name).receive(data);
  cache.detach();
  await until(async () => (await records(key)).length === Object.keys(entries).length);
  return key;
}

describe("keepCache", () => {
  it("restores data by structured clone, as stale, and keeps it when the load is given up", async () => {
    const data = new Map([["at", new Date(5)]]);
    const { loads, thing, cache } = page(await leave({ a: data, b: [1] }));
    const early = await mount({ view: () => String(thing("b").data) });
    await cache.ready;
    await tick();
    expect(text(early)).to.equal("1");
    early.remove();
    await mount({ view: () => void thing("a").data });
    expect([thing("a").data, thing("b").data, loads.length]).to.eql([data, [1], 2]);
  });

  it("stores no edit in flight, and the edit once it is confirmed", async () => {
    const { key, thing, cache } = page();
    const answer = gate();
    await cache.ready;
    thing("a").receive([1]);
    makeStore({}, ({ io }) => ({
      *add() {
        yield thing("a").produce((draft) => draft.push(2));
        yield* io(answer.wait);
      },
    })).bound.add();
    await until(async () => (await records(key)).length);
    expect((await records(key))[0].data).to.eql([1]);
    await answer.open();
    await until(async () => (await records(key))[0].data.length === 2);
  });

  it("never replaces newer data, and leaves another tab's entries", async () => {
    const { key, thing, cache } = page(await leave({ a: ["old"], b: ["theirs"] }));
    thing("a").receive(["new"]);
    await cache.ready;
    expect(thing("a").data).to.eql(["new"]);
    await until(async () => (await records(key)).map(({ data }) => data).join() === "new,theirs");
  });

  for (const options of [{ version: 2 }, { maxAge: 0 }]) {
    it(`drops what does not fit ${JSON.stringify(options)}, with no fault`, async () => {
      const key = await leave({ a: [1] });
      await table(async (database) => database.put("entries", { ...(await fixture()), key }));
      const { thing, cache } = page(key, options);
      await cache.ready;
      expect([thing("a").data, await records(key), faults]).to.eql([undefined, [], []]);
    });
  }

  it("opens format 1, writes its fields, and drops corrupt data with one fault", async () => {
    const key = await leave({ a: [] });
    const record = { ...(await fixture()), key };
    expect((await records(key))[0]).to.have.all.keys(Object.keys(record));
    for (const change of [{}, { hash: "b", queryKey: 7 }, { hash: "c", format: 9 }])
      await table((database) => database.put("entries", { ...record, ...change }));
    const { thing, cache } = page(key, { maxAge: Infinity });
    await cache.ready;
    expect([
      thing("a").data,
      (await records(key)).length,
      faults.map(({ action }) => action),
    ]).to.eql([record.data, 1, ["marea/cache"]]);
  });

  it("stores the other entries beside one that cannot be cloned, with one fault", async () => {
    const { key, thing } = page();
    thing("a").receive({ method() {} });
    thing("b").receive([1]);
    await until(async () => faults.length && (await records(key)).length);
    expect(faults.map(({ message }) => /DataCloneError/.test(message))).to.eql([true]);
  });

  it("leaves nothing after clear(), not even what was about to be restored or stored", async () => {
    const { key, thing, cache } = page(await leave({ a: [1] }));
    thing("b").receive([2]);
    await Promise.all([cache.clear(), cache.ready]);
    cache.detach();
    expect([thing("a").data, await records(key)]).to.eql([undefined, []]);
  });

  it("names what is wrong with its options", () => {
    expect(() => keepCache({ version: 1 })).to.throw("pass a key");
    expect(() => keepCache({ key: "a" })).to.throw("needs a version");
    expect(() => keepCache({ key: "a", version: 1, maxAge: -1 })).to.throw("milliseconds");
  });
});
