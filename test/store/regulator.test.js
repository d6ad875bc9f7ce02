import { Lifecycle, Reason, regulator } from "marea";
import {
  define,
  drive,
  expect,
  faults,
  gate,
  generic,
  makeStore,
  place,
  playground,
  tick,
} from "../support/index.js";

/** `act` runs its payload with the task's regulator. 0 and "slow" wait for ever. */
const handlers = (actions) => ({
  ...generic(actions),
  *0() {
    yield* actions.io(gate().wait);
  },
  act: (fn, task) => fn(task.regulator),
});

describe("the regulator", () => {
  it("lets a sign-out abort everything in flight and then clear its own model", async () => {
    const other = playground({ draft: "" });
    const server = gate();
    const store = makeStore({ user: "Ada" }, (actions) => ({
      ...generic(actions),
      *signOut(_, { regulator }) {
        regulator.abort.all();
        yield actions.io(server.wait);
        return actions.produce((draft) => (draft.user = null));
      },
    }));
    const running = [
      drive(store).slow((draft) => (draft.user = "Grace")),
      other.slow((draft) => (draft.draft = "x")),
    ];
    const signOut = store.dispatch(["signOut"]);
    const later = other.slow();
    await server.open();
    await later.open();
    const outcomes = await Promise.all([
      ...running.map((action) => action.outcome),
      signOut,
      later.outcome,
    ]);
    expect(outcomes.map(({ status }) => status)).to.eql(["aborted", "aborted", "done", "done"]);
    expect([store.model.user, other.store.model.draft, faults]).to.eql([null, "", []]);
  });

  it("matches a number only in the caller's own store, and a string anywhere", () => {
    const stores = [makeStore({}, handlers), makeStore({}, handlers)];
    for (const store of stores) [0, "slow"].forEach((name) => store.dispatch([name, gate()]));
    stores[0].dispatch(["act", ({ abort }) => abort.matching(0, "slow")]);
    expect(stores.map((store) => [store.running(0), store.running("slow")])).to.eql([
      [false, false],
      [true, false],
    ]);
  });

  it("lets an action abort itself, which closes its generator", async () => {
    let closed = false;
    const store = makeStore({ n: 0 }, ({ produce }) => ({
      *go(_, task) {
        try {
          task.regulator.abort.self();
          yield produce((draft) => draft.n++);
        } finally {
          closed = true;
        }
      },
    }));
    expect([(await store.dispatch(["go"])).reason, store.model.n, closed]).to.eql([
      Reason.Aborted,
      0,
      true,
    ]);
    expect(() => regulator.abort.self()).to.throw("task.regulator");
  });

  it("goes by the newest policy that matches, reports a refusal, and lets lifecycle actions by", async () => {
    const store = makeStore({}, () => ({ a() {}, b() {} }));
    const results = async () => [
      (await store.dispatch(["a"])).reason,
      (await store.dispatch(["b"])).reason,
    ];
    regulator.policy.disallow.all();
    regulator.policy.allow.matching("a");
    expect(await results()).to.eql([undefined, Reason.Disallowed]);
    expect(faults.map((fault) => fault.message)).to.eql([
      'store: action "b" is disallowed by a policy.',
    ]);
    regulator.policy.disallow.all();
    expect(await results()).to.eql([Reason.Disallowed, Reason.Disallowed]);
    let mounted = false;
    makeStore({}, () => ({ [Lifecycle.Mount]: () => void (mounted = true) }));
    expect(mounted).to.equal(true);
  });

  it("keeps a policy on a number, or on self, to the caller's own store", async () => {
    const [own, other] = [makeStore({}, handlers), makeStore({}, handlers)];
    own.dispatch(["act", ({ policy }) => (policy.disallow.matching(0), policy.disallow.self())]);
    for (const store of [own, other])
      [0, "act"].forEach((name) => store.dispatch([name, () => {}]));
    expect([own.model.errors.map((fault) => fault.action), other.model.errors]).to.eql([
      [0, "act"],
      [],
    ]);
  });

  it("acts within its scope only", async () => {
    const tag = define({ handlers });
    const one = `<${tag}></${tag}>`;
    const box = place(
      `<div>${one}<marea-scope>${one}${one}</marea-scope><marea-scope only="broadcast">${one}</marea-scope></div>`,
    );
    const elements = [...box.querySelectorAll(tag)];
    const startAll = () => elements.forEach((element) => element.dispatch([0]));
    startAll();
    elements[1].dispatch(["act", ({ abort }) => abort.all()]);
    expect(elements.map((element) => element.running())).to.eql([true, false, false, true]);
    regulator.abort.all();
    regulator.policy.disallow.all();
    startAll();
    await tick();
    expect(elements.map((element) => element.running())).to.eql([false, true, true, false]);
  });
});
