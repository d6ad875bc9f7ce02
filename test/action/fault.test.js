import { IoError, Lifecycle, Maybe, Reason } from "marea";
import {
  expect,
  faults,
  gate,
  logged,
  makeStore,
  mount,
  playground,
  stopHearingFaults,
} from "../support/index.js";

const throwing = () => ({
  boom(error) {
    throw error;
  },
});

describe("a failure", () => {
  it("is rolled back, aborts its signal and is reported as one fault", async () => {
    const server = gate();
    let signal;
    const store = makeStore({ n: 0 }, ({ io, produce }) => ({
      *0() {
        yield produce((draft) => draft.n++);
        yield* io((task) => ((signal = task.signal), server.promise));
      },
    }));
    const outcome = store.dispatch([0]);
    const error = new IoError(0, "Taken.");
    await server.fail(error);
    expect(await outcome).to.eql({ status: "failed", reason: Reason.Errored, error });
    expect([store.model.n, signal.reason.name]).to.eql([0, "AbortError"]);
    expect(store.model.errors).to.eql(faults).and.have.length(1);
    expect(faults[0]).to.include({
      action: 0,
      type: 0,
      message: "Taken.",
      error,
      reason: Reason.Errored,
    });
  });

  it("can be anything that was thrown", async () => {
    const { store, slow } = playground({});
    for (const thrown of [undefined, null, 0, "text", Object.create(null)])
      await slow().fail(thrown);
    const fallback = 'Action "slow" failed.';
    expect(store.model.errors.map((fault) => fault.message)).to.eql([
      fallback,
      fallback,
      fallback,
      "text",
      fallback,
    ]);
  });

  it("goes to the model, the error handler, the event and the console, in that order", async () => {
    stopHearingFaults();
    const order = [];
    const element = await mount({
      handlers: (_, self) => ({
        ...throwing(),
        [Lifecycle.Error]: (fault) => void order.push(self.model.errors[0] === fault && "handler"),
      }),
    });
    element.parentNode.addEventListener("marea-error", (event) =>
      order.push(event.composed && event.cancelable && !logged.error.length && "event"),
    );
    element.dispatch(["boom", new Error("Bang.")]);
    expect(order).to.eql(["handler", "event"]);
    expect(logged.error.join()).to.include(`<${element.localName}>: Bang.`);
  });

  it("stays out of the console when its event is cancelled", () => {
    makeStore({}, throwing).dispatch(["boom"]);
    expect([faults.length, logged.error]).to.eql([1, []]);
  });

  it("in the error handler goes only to the console", () => {
    const store = makeStore({}, () => ({ ...throwing(), [Lifecycle.Error]: throwing().boom }));
    store.dispatch(["boom"]);
    expect([store.model.errors.length, faults.length, logged.error.length]).to.eql([1, 1, 1]);
  });

  it("is kept among the newest 100", () => {
    const store = makeStore({}, throwing);
    for (let i = 1; i <= 105; i++) store.dispatch(["boom", `${i}`]);
    const messages = store.model.errors.map((fault) => fault.message);
    expect([messages.length, messages[0], messages[99]]).to.eql([100, "6", "105"]);
  });

  it("is dismissed alone, with all others, or by a recipe", () => {
    let actions;
    const store = makeStore({}, (given) => ({
      ...throwing((actions = given)),
      drop: (fault) =>
        given.produce((draft) => (draft.errors = draft.errors.filter((one) => one !== fault))),
    }));
    for (const name of "abcd") store.dispatch(["boom", name]);
    actions.dismiss(faults[1]);
    store.dispatch(["drop", faults[2]]);
    expect(store.model.errors.map((fault) => fault.message)).to.eql(["a", "d"]);
    actions.dismiss();
    expect(store.model.errors).to.eql([]);
  });

  it("is not erased when an earlier action that dismissed all is replayed or invoked again", async () => {
    const server = gate();
    const store = makeStore({}, ({ io, produce, dismiss }) => ({
      ...throwing(),
      *save() {
        dismiss();
        yield produce((draft) => (draft.errors = []));
        yield io(server.wait);
      },
    }));
    store.dispatch(["boom", "old"]);
    store.dispatch(["save"]);
    store.dispatch(["boom", "new"]);
    await server.open();
    expect(store.model.errors.map((fault) => fault.message)).to.eql(["new"]);
  });

  it("is dismissed and dispatched again by retry()", async () => {
    let tries = 0;
    const store = makeStore({}, () => ({
      flaky(payload) {
        if (!tries++) throw new Error("No.");
        return payload;
      },
    }));
    store.dispatch(["flaky", "again"]);
    expect(await faults[0].retry()).to.eql({ status: "done", value: "again" });
    expect(store.model.errors).to.eql([]);
  });

  for (const name of ["save", "toString", "constructor", "__proto__"]) {
    it(`names the unknown action "${name}" and lists the known ones`, async () => {
      const store = makeStore({}, () => ({ load() {}, rename() {}, [Lifecycle.Mount]() {} }));
      expect((await store.dispatch([name])).status).to.equal("failed");
      expect(faults[0].message).to.equal(
        `store: no handler for "${name}". The controller handles: load, rename.`,
      );
    });
  }

  it("does not take a string of digits for an unknown action", async () => {
    expect((await makeStore({}, () => ({ 404: () => "found" })).dispatch(["404"])).value).to.equal(
      "found",
    );
  });

  it("says what an action looks like when it is given a bare name", async () => {
    await makeStore({}, () => ({ load() {} })).dispatch("load");
    expect(faults[0].message).to.include("[name, payload?]");
  });

  it("cannot be shadowed by a model that declares errors", () => {
    expect(() => makeStore({ errors: [] }, () => ({}))).to.throw('"errors"');
  });
});

describe("an abort", () => {
  it("is rolled back silently, and a late result is ignored", async () => {
    const { store } = playground({ n: 0 });
    const [server, controller] = [gate(), new AbortController()];
    const recipe = (draft) => draft.n++;
    const outcome = store.dispatch(
      ["slow", { recipe, then: recipe, wait: server.wait }],
      controller,
    );
    controller.abort();
    await server.open();
    expect(await outcome).to.eql({ status: "aborted", reason: Reason.Aborted });
    expect(store.model).to.eql({ n: 0, errors: [] });
  });

  it("that came before the dispatch keeps the handler from running", async () => {
    const store = makeStore({}, throwing);
    expect((await store.dispatch(["boom"], { signal: AbortSignal.abort() })).status).to.equal(
      "aborted",
    );
  });
});

describe("Maybe", () => {
  it("maps, falls back and matches by its kind", () => {
    const cases = {
      present: (value) => `is ${value}`,
      absent: () => "none",
      fault: (error) => `bad ${error}`,
    };
    const all = [Maybe.Present(0), Maybe.Absent(), Maybe.Fault("x")].map((maybe) =>
      maybe.map((n) => n + 1),
    );
    expect(all.map((maybe) => [maybe.kind, maybe.otherwise(9), maybe.match(cases)])).to.eql([
      ["present", 1, "is 1"],
      ["absent", 9, "none"],
      ["fault", 9, "bad x"],
    ]);
  });

  it("can wrap a part of the draft", () => {
    const user = { tags: ["a"] };
    const { store, now } = playground({ user, copy: Maybe.Absent() });
    now((draft) => (draft.copy = Maybe.Present({ ...draft.user })));
    expect(store.model.copy.otherwise().tags).to.equal(user.tags);
  });
});
