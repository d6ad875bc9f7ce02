import { Lifecycle, Reason, create, use } from "marea";
import {
  expect,
  faults,
  generic,
  itWithGc,
  logged,
  makeStore,
  mount,
  playground,
  survivors,
  tick,
} from "../support/index.js";

describe("a store", () => {
  it("keeps the actions in flight out of `confirmed`, and the finished ones behind them in", async () => {
    const { store, slow, now } = playground({ log: [] });
    const add = (entry) => (draft) => draft.log.push(entry);
    const [a, b] = [slow(add("a")), slow(add("b"))];
    now(add("c"));
    expect(store.confirmed.log).to.eql(["c"]);
    await b.open();
    expect([store.confirmed.log, store.confirmed === store.confirmed]).to.eql([["b", "c"], true]);
    await a.open();
    expect(store.confirmed).to.equal(store.model);
  });

  it("has bound dispatchers with a stable identity, for numeric names too", async () => {
    let actions;
    const store = makeStore({}, (given) => ((actions = given), { 0: (payload) => payload }));
    expect(store.bound[0]).to.equal(actions.bound[0]);
    expect((await store.bound[0]("payload")).value).to.equal("payload");
    expect(await store.bound).to.equal(store.bound);
  });

  it("calls a subscriber after each change and no other time, whatever another one throws", async () => {
    const { store, slow, now, pending } = playground({ n: 0 });
    const seen = [];
    store.subscribe(() => JSON.parse("{"));
    const stop = store.subscribe(() => seen.push([store.model.n, store.validate.n.pending()]));
    now(() => {});
    const action = slow((draft) => (draft.n = pending(1)));
    await slow().open();
    await action.open();
    stop();
    now((draft) => draft.n++);
    expect([seen, logged.error.length]).to.eql([
      [
        [1, true],
        [1, false],
      ],
      3,
    ]);
  });

  it("is settled only when follow-ups have ended too", async () => {
    const store = makeStore({ n: 0 }, ({ io, dispatch, produce }) => ({
      *step(left) {
        yield* io(tick);
        if (left) dispatch(["step", left - 1]);
        return produce((draft) => draft.n++);
      },
    }));
    store.dispatch(["step", 2]);
    await store.settled();
    expect(store.model.n).to.equal(3);
  });

  it("aborts what is in flight on reset, and forgets its errors", async () => {
    const { store, slow, now } = playground({ n: 0 });
    await slow().fail();
    const action = slow((draft) => draft.n++);
    now((draft) => draft.n++);
    store.reset();
    expect([(await action.outcome).status, store.model]).to.eql(["aborted", { n: 0, errors: [] }]);
    store.reset({ n: 5 });
    expect(store.model.n).to.equal(5);
    expect(() => store.reset(null)).to.throw("plain object");
  });

  it("mounts when made, and on dispose aborts, unmounts once and takes no more", async () => {
    const log = [];
    const store = makeStore({}, (actions) => ({
      ...generic(actions),
      note: (what) => void log.push(what),
      [Lifecycle.Mount]: () => void log.push("mount"),
      [Lifecycle.Unmount]: () => void actions.dispatch(["note", "unmount"]),
    }));
    const outcome = store.dispatch(["slow", { wait: tick }]);
    store.dispose();
    store.dispose();
    const late = [store.dispatch(["note", "late"]), store.bound.note("late")];
    expect((await Promise.all([outcome, ...late])).map(({ reason }) => reason)).to.eql(
      Array(3).fill(Reason.Unmounted),
    );
    expect(log).to.eql(["mount", "unmount"]);
  });

  it("is what an element has as self.store", async () => {
    let store;
    const element = await mount({ model: { n: 0 }, view: (self) => void (store = self.store) });
    store.dispatch(["now", (draft) => draft.n++]);
    expect(element.model).to.equal(store.model).and.include({ n: 1 });
  });

  it("reports a fault for an add-on", () => {
    const { store } = playground({});
    store.report("sync", new Error("Offline."));
    expect(store.model.errors).to.eql(faults);
    expect(faults[0]).to.include({ action: "sync", message: "Offline." });
  });

  itWithGc("is collected when idle, without being disposed", async () => {
    const make = () => {
      const model = { held: {} };
      create.store({ model, controller: create.controller(() => ({ go() {} })) }).dispatch(["go"]);
      return new WeakRef(model.held);
    };
    expect(await survivors([make(), make()])).to.equal(0);
  });
});

describe("create.combine", () => {
  const part = (name, options) =>
    create.controller(
      (self) => ({ [name]: () => self.actions.produce((draft) => draft.log.push(name)) }),
      options,
    );

  it("joins handlers, each with its own controller's middleware", () => {
    const refuse = { name: "refuse", start: (flight) => flight.abort() };
    const controller = create.combine(
      part("a"),
      part("b", { all: [refuse] }),
      part("c", { all: [use.drop()] }),
    );
    const store = create.store({ model: { log: [] }, controller });
    for (const name of "abc") store.dispatch([name]);
    expect(store.model.log).to.eql(["a", "c"]);
  });

  it("refuses a name that two handle, and says why enums collide", () => {
    const controller = create.combine(part(0), part(0));
    expect(() => create.store({ model: {}, controller })).to.throw(
      /handle 0\. Numeric enums all start at 0/,
    );
  });
});
