import { Reason, utils } from "marea";
import { history } from "marea/history";
import { expect, faults, gate, makeStore, mount, playground, tick } from "../support/index.js";

const bump = (draft) => draft.n++;

/** A store whose `both` changes itself and `other`, and then waits. */
function pair(other = playground({ n: 0 })) {
  const store = makeStore({ n: 0 }, ({ produce, pending, io }) => ({
    *both({ wait, theirs = (draft) => (draft.n = pending(draft.n + 1)) }) {
      yield produce(bump);
      yield other.store.produce(theirs);
      if (wait) yield* io(wait);
    },
  }));
  const seen = [];
  for (const one of [store, other.store])
    one.subscribe(() => seen.push(`${store.model.n}${other.store.model.n}`));
  return { store, other, seen, both: (payload) => store.dispatch(["both", payload]) };
}

describe("an action that changes several stores", () => {
  it("shows in all at once, marks included, and commits in all", async () => {
    const { other, seen, both } = pair();
    const steps = history(other.store);
    const server = gate();
    both(server);
    const { store } = other;
    expect([store.validate.n.pending(), store.confirmed.n, store.running("both")]).to.eql([
      true,
      0,
      true,
    ]);
    const settled = store.settled();
    await server.open();
    await settled;
    expect([store.validate.n.pending(), store.confirmed.n, steps.past]).to.eql([
      false,
      1,
      [{ n: 0 }],
    ]);
    expect(new Set(seen)).to.eql(new Set(["11"]));
  });

  it("is taken back in all, with one fault where it was dispatched", async () => {
    const { store, other, seen, both } = pair();
    const server = gate();
    both(server);
    await server.fail();
    expect([[...new Set(seen)], faults.length]).to.eql([["11", "00"], 1]);
    expect([store.model.errors.length, other.store.model.errors.length]).to.eql([1, 0]);
  });

  it("changes none when a recipe throws in one", async () => {
    const { store, seen, both } = pair();
    expect((await both({ theirs: (draft) => draft.missing.key })).status).to.equal("failed");
    expect([store.model.n, seen]).to.eql([0, ["00"]]);
  });

  it("leaves all before anyone hears of it, when a replay breaks it in one", async () => {
    const { other, seen, both } = pair();
    const add = other.slow((draft) => (draft.row = {}));
    const outcome = both({ ...gate(), theirs: (draft) => (draft.n++, (draft.row.edited = true)) });
    seen.length = 0;
    await add.fail();
    expect([(await outcome).status, new Set(seen)]).to.eql(["failed", new Set(["00"])]);
  });

  for (const [end, reason] of [
    ["reset", Reason.Aborted],
    ["dispose", Reason.Unmounted],
  ]) {
    it(`is aborted by the other store's ${end}`, async () => {
      const { store, other, both } = pair();
      const outcome = both(gate());
      other.store[end]();
      expect([(await outcome).reason, store.model.n]).to.eql([reason, 0]);
    });
  }

  it("fails by name on a store that is disposed", async () => {
    const { other, both } = pair();
    other.store.dispose();
    expect((await both({})).error.message).to.include("disposed");
  });

  it("takes its place when it first changes the store, and outlives its element", async () => {
    const other = playground({ log: [] });
    const [first, second] = [gate(), gate()];
    const add = (entry) => (draft) => draft.log.push(entry);
    const element = await mount({
      handlers: ({ io }) => ({
        *go() {
          yield* io(first.wait);
          yield other.store.produce(add("b"));
          yield* io(second.wait);
          return other.store.produce(add("c"));
        },
      }),
    });
    element.dispatch(["go"]);
    other.now(add("a"));
    await first.open();
    other.now(add("d"));
    element.remove();
    await tick();
    await second.open();
    expect(other.store.confirmed.log).to.eql([..."abcd"]);
  });

  it("reads that store as its own, in its body and as an effect starts", async () => {
    const other = playground({ n: 0 });
    const server = gate();
    const seen = [];
    const store = makeStore({}, ({ io }) => ({
      *go() {
        yield other.store.produce((draft) => (draft.n += 100));
        yield* io(server.wait);
        seen.push(other.store.model.n);
        yield* io(() => seen.push(other.store.model.n));
      },
    }));
    const earlier = other.slow(undefined, (draft) => (draft.n += 10));
    store.dispatch(["go"]);
    other.now(bump);
    await earlier.open();
    await server.open();
    expect([seen, other.store.model.n]).to.eql([[0, 10], 111]);
  });

  it("can show progress there, and stream commits", async () => {
    const other = playground({ n: 0 });
    const server = gate();
    const store = makeStore({}, ({ commit }) => ({
      async *go(_, { show, signal }) {
        yield other.store.produce(bump);
        yield commit();
        show(other.store.produce((draft) => (draft.n += 10)));
        await server.promise;
        await utils.sleep(0, signal);
      },
    }));
    store.dispatch(["go"]);
    await tick();
    expect([other.store.model.n, other.store.confirmed.n]).to.eql([11, 1]);
    await server.fail();
    expect(other.store.model.n).to.equal(1);
  });
});
