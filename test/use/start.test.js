import { use } from "marea";
import { expect, fakeClock, faults, makeStore, tick } from "../support/index.js";
import { through } from "../support/requests.js";

const firstLetter = (payload) => payload[0];

describe("use.supplant", () => {
  it("never lets a slow first search replace the second, and the server sees it cancelled", async () => {
    const id = crypto.randomUUID();
    const store = makeStore(
      { found: "" },
      ({ io, produce }) => ({
        *search(url) {
          const found = yield* io(async ({ signal }) => (await fetch(url, { signal })).text());
          return produce((draft) => (draft.found = found));
        },
      }),
      { use: { search: [use.supplant()] } },
    );
    const first = store.dispatch(["search", `/hang/${id}`]);
    await fetch(`/hang/${id}/open`);
    await store.dispatch(["search", "data:,second"]);
    expect(await (await fetch(`/hang/${id}/closed`)).text()).to.equal("closed");
    expect([(await first).reason, store.model.found, faults]).to.eql(["supplanted", "second", []]);
  });

  it("treats each key, action and store on its own", async () => {
    const shared = use.supplant(firstLetter);
    const [one, two] = [through(shared), through(shared)];
    ["a1", "b1", "a2"].forEach((payload) => one.send(payload));
    one.send("a3", "other");
    two.send("a4");
    await tick();
    expect(one.ends).to.eql(["supplanted", "in flight", "in flight", "in flight"]);
    expect(one.store.model.log).to.eql(["b1", "a2"]);
  });
});

describe("use.drop", () => {
  it("ignores a dispatch until the one in flight has ended", async () => {
    const { send, sent, requests, ends } = through(use.drop(firstLetter));
    ["a1", "a2", "b1"].forEach((payload) => send(payload));
    await requests[0].fail();
    send("a3");
    expect([sent(), ends]).to.eql([
      ["a1", "b1", "a3"],
      ["errored", "dropped", "in flight", "in flight"],
    ]);
  });
});

describe("use.debounce", () => {
  it("starts the newest after the quiet, and counts it as running meanwhile", async () => {
    const clock = fakeClock();
    const { store, send, sent, ends } = through(use.debounce(100, firstLetter));
    send("a1");
    send("b1");
    await clock.advance(99);
    send("a2");
    await clock.advance(99);
    expect([sent(), store.running("go")]).to.eql([["b1"], true]);
    await clock.advance(1);
    expect([sent(), ends[0]]).to.eql([["b1", "a2"], "supplanted"]);
  });

  it("has the action take its place, and its model, when it starts", async () => {
    const clock = fakeClock();
    const store = makeStore(
      { log: [] },
      ({ produce }) => {
        const add = (entry, task) =>
          produce((draft) => draft.log.push([entry, task.model.log.length]));
        return { late: add, now: add };
      },
      { use: { late: [use.debounce(10)] } },
    );
    store.dispatch(["late", "late"]);
    store.dispatch(["now", "now"]);
    await clock.advance(10);
    expect(store.model.log).to.eql([
      ["now", 0],
      ["late", 1],
    ]);
  });
});

describe("use.throttle", () => {
  it("starts the first at once and the newest of the rest when the window ends", async () => {
    const clock = fakeClock();
    const { send, sent, ends } = through(use.throttle(100));
    [1, 2, 3].forEach((payload) => send(payload));
    await clock.advance(99);
    expect(sent()).to.eql([1]);
    await clock.advance(1);
    send(4);
    expect([sent(), ends[1]]).to.eql([[1, 3], "supplanted"]);
    await clock.advance(200);
    send(5);
    expect(sent()).to.eql([1, 3, 4, 5]);
  });
});

describe("bad middleware", () => {
  it("is refused by name", () => {
    expect(() => use.debounce("300")).to.throw(/use.debounce takes milliseconds.*the text "300"/);
    expect(() => use.timeout(Infinity)).to.throw("use.timeout");
    expect(() => use.retry(3)).to.throw("list of delays");
    expect(() => through(use.drop)).to.throw("use.drop(), not use.drop");
  });

  it("fails only its own action when a key function throws", async () => {
    const { send, ends } = through(use.supplant(firstLetter));
    send(null);
    send("a");
    await tick();
    expect([ends, faults.length]).to.eql([["errored", "in flight"], 1]);
  });
});
