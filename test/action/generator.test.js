import { Reason, html } from "marea";
import {
  expect,
  faults,
  gate,
  itInDevelopment,
  makeStore,
  mount,
  text,
  tick,
  warnings,
} from "../support/index.js";

describe("a generator handler", () => {
  it("is invoked twice for one `yield io`, runs the effect once, and renders pending then settled", async () => {
    const server = gate();
    const seen = { values: [], effects: 0, renders: [] };
    const element = await mount({
      model: { name: "old" },
      handlers: ({ io, produce, pending }) => ({
        *load() {
          const name = yield io(() => (seen.effects++, server.promise));
          seen.values.push(name);
          return produce((draft) => (draft.name = name ?? pending("…")));
        },
      }),
      view: (self) => {
        seen.renders.push([self.model.name, self.validate.name.pending()]);
        return html`${self.model.name}`;
      },
    });
    element.dispatch(["load"]);
    await tick();
    await server.open("Ada");
    expect(seen).to.eql({
      values: [undefined, "Ada"],
      effects: 1,
      renders: [
        ["old", false],
        ["…", true],
        ["Ada", false],
      ],
    });
    expect(text(element)).to.equal("Ada");
  });

  it("waits at `yield*` and is resumed there, with the value or the error", async () => {
    const [first, second] = [gate(), gate()];
    let invocations = 0;
    const store = makeStore({}, ({ io }) => ({
      *go() {
        invocations++;
        const value = yield* io(first.wait);
        try {
          yield* io(second.wait);
        } catch (error) {
          return [value, error];
        }
      },
    }));
    const outcome = store.dispatch(["go"]);
    await first.open(1);
    await second.fail("no");
    expect(await outcome).to.eql({ status: "done", value: [1, "no"] });
    expect(invocations).to.equal(1);
  });

  it("starts its effects together, shows each mutation as it comes, and commits in yield order", async () => {
    const [a, b] = [gate(), gate()];
    let started = 0;
    const store = makeStore({ log: [] }, ({ io, produce }) => {
      const add = (entry) => produce((draft) => draft.log.push(entry));
      return {
        *go() {
          yield io(() => (started++, a.promise.then(add)));
          yield io(() => (started++, b.promise.then(add)));
          return add("own");
        },
      };
    });
    store.dispatch(["go"]);
    expect(started).to.equal(2);
    await b.open("b");
    expect(store.model.log).to.eql(["own", "b"]);
    await a.open("a");
    expect(store.model.log).to.eql(["own", "a", "b"]);
    expect(store.running()).to.equal(false);
  });

  it("applies a mutation that is returned to `yield*` at that point", async () => {
    const store = makeStore({ log: [] }, ({ io, produce }) => {
      const add = (entry) => produce((draft) => draft.log.push(entry));
      return {
        *go() {
          yield add("before");
          const value = yield* io(async () => add("effect"));
          return add(value);
        },
      };
    });
    await store.dispatch(["go"]);
    expect(store.model.log).to.eql(["before", "effect", undefined]);
  });

  it("is invoked again as soon as one effect rejects, and its commit waits for the other", async () => {
    const [a, b] = [gate(), gate()];
    const seen = [];
    const store = makeStore({}, ({ io }) => ({
      *go() {
        let first;
        try {
          first = yield io(() => a.promise);
        } catch (error) {
          first = error;
        }
        seen.push([first, yield io(() => b.promise)]);
      },
    }));
    store.dispatch(["go"]);
    await a.fail("no");
    expect(store.running("go")).to.equal(true);
    await b.open("b");
    expect(seen).to.eql([
      [undefined, undefined],
      ["no", undefined],
      ["no", "b"],
    ]);
    expect(store.running("go")).to.equal(false);
  });

  it("knows each io by its source or key when a branch adds another before it", async () => {
    const store = makeStore({}, ({ io }) => ({
      *go() {
        const get = (name) => io(async () => name, { key: name });
        const flag = yield io(async () => true);
        const extra = flag && [yield io(async () => "extra"), yield get("keyed extra")];
        return [extra, yield io(async () => "last"), yield get("keyed last")];
      },
    }));
    const { value } = await store.dispatch(["go"]);
    expect(value).to.eql([["extra", "keyed extra"], "last", "keyed last"]);
  });

  it("can mix `yield` and `yield*` without running an effect twice", async () => {
    const [a, b] = [gate(), gate()];
    let runs = 0;
    const store = makeStore({}, ({ io }) => ({
      *go() {
        return [yield io(() => (runs++, a.promise)), yield* io(() => (runs++, b.promise))];
      },
    }));
    const outcome = store.dispatch(["go"]);
    await a.open("a");
    await b.open("b");
    expect([(await outcome).value, runs]).to.eql([["a", "b"], 2]);
  });

  it("sees the model of its dispatch in its body and recipes, and the current one after an await", async () => {
    const server = gate();
    const seen = { body: [], recipe: new Set() };
    const store = makeStore({ n: 0, own: false }, ({ io, produce }, self) => ({
      bump: () => produce((draft) => draft.n++),
      *go(_, task) {
        seen.body.push(self.model.n, task.model.n);
        yield produce((draft) => (seen.recipe.add(self.model.n), (draft.own = true)));
        yield io(async () => {
          seen.start = self.model.own;
          await server.promise;
          seen.later = [self.model.n, self.model.own];
        });
      },
    }));
    store.dispatch(["go"]);
    store.dispatch(["bump"]);
    await server.open();
    expect(seen).to.eql({
      body: [0, 0, 0, 0],
      recipe: new Set([0]),
      start: false,
      later: [1, true],
    });
  });

  it("gets the same value from `once` in each invocation, and a new one in each dispatch", async () => {
    let next = 0;
    const seen = [];
    const store = makeStore({}, ({ io }) => ({
      *go(_, { once }) {
        seen.push([once(() => next++), once(() => next++)]);
        yield io(async () => {});
      },
    }));
    await store.dispatch(["go"]);
    await store.dispatch(["go"]);
    expect(seen).to.eql([
      [0, 1],
      [0, 1],
      [2, 3],
      [2, 3],
    ]);
  });

  it("shows progress in its own place, each in place of the last, and none after its end", async () => {
    const server = gate();
    let report;
    const store = makeStore({ log: [] }, ({ io, produce }) => {
      const add = (entry) => produce((draft) => draft.log.push(entry));
      return {
        add,
        *upload() {
          yield add("own");
          yield* io(({ show }) => ((report = (part) => show(add(part))), server.promise));
        },
      };
    });
    store.dispatch(["upload"]);
    store.dispatch(["add", "later"]);
    report("10%");
    report("50%");
    expect(store.model.log).to.eql(["own", "50%", "later"]);
    await server.open();
    report("too late");
    expect(store.model.log).to.eql(["own", "later"]);
  });

  it("runs its `finally` on abort, where only a commit's own recipe applies", async () => {
    const store = makeStore({ log: [] }, ({ io, produce, commit }) => ({
      *go() {
        try {
          yield produce((draft) => draft.log.push("provisional"));
          yield* io(gate().wait);
        } finally {
          yield produce((draft) => draft.log.push("ignored"));
          yield commit((draft) => draft.log.push("kept"));
        }
      },
    }));
    const controller = new AbortController();
    const outcome = store.dispatch(["go"], { signal: controller.signal });
    controller.abort();
    expect(await outcome).to.eql({ status: "aborted", reason: Reason.Aborted });
    expect(store.model.log).to.eql(["kept"]);
  });

  it("makes a commit once, however often it is invoked", async () => {
    const store = makeStore({ n: 0 }, ({ io, commit }) => ({
      *go() {
        yield commit((draft) => draft.n++);
        yield io(() => Promise.reject(new Error("No.")));
      },
    }));
    await store.dispatch(["go"]);
    expect(store.model.n).to.equal(1);
  });

  it("may return nothing, have an effect return nothing, and be named 0", async () => {
    const store = makeStore({}, ({ io }) => ({
      0() {},
      *1() {
        yield io(() => {});
      },
    }));
    const done = { status: "done", value: undefined };
    expect([await store.dispatch([0]), await store.dispatch([1])]).to.eql([done, done]);
  });

  it("can have an effect await another action of its own store", async () => {
    const name = Symbol("inner");
    const store = makeStore({ n: 0 }, ({ io, produce, dispatch }) => ({
      *[name]() {
        return yield* io(async () => 21);
      },
      *outer() {
        const { value } = yield* io(() => dispatch([name]));
        return produce((draft) => (draft.n = value * 2));
      },
    }));
    await store.dispatch(["outer"]);
    expect(store.model.n).to.equal(42);
  });

  for (const [title, message, handler] of [
    [
      "never stops reaching a new io",
      "1,000 invocations",
      ({ io }) =>
        function* () {
          while (yield io(async () => true));
        },
    ],
    [
      "yields for ever",
      "endless loop",
      ({ io }) =>
        function* () {
          while (!(yield io(() => true, { key: 1 })));
        },
    ],
    [
      "yields a promise",
      "yielded a promise",
      () =>
        function* () {
          yield Promise.resolve();
        },
    ],
    [
      "gives io a promise",
      "io() takes a function",
      ({ io }) =>
        function* () {
          yield io(Promise.resolve());
        },
    ],
    [
      "has an async recipe",
      "cannot be async",
      ({ produce }) =>
        () =>
          produce(async (draft) => {
            await 0;
            draft.n = 9;
          }),
    ],
    [
      "marks outside a recipe",
      "call it in a recipe",
      ({ pending }) =>
        () =>
          pending(1),
    ],
    [
      "dispatches in a recipe",
      "must be pure",
      ({ produce, dispatch }) =>
        () =>
          produce(() => void dispatch(["bump"])),
    ],
  ]) {
    it(`fails by name when it ${title}, and the store goes on`, async () => {
      const store = makeStore({ n: 0 }, (actions) => ({
        bad: handler(actions),
        bump: () => actions.produce((draft) => draft.n++),
      }));
      expect((await store.dispatch(["bad"])).status).to.equal("failed");
      expect(faults.map((fault) => fault.action)).to.eql(["bad"]);
      expect(faults[0].message).to.include(message);
      store.dispatch(["bump"]);
      expect(store.model.n).to.equal(1);
    });
  }

  itInDevelopment("is warned of a mutation or an io that it made and never used", async () => {
    const store = makeStore({ n: 0 }, ({ io, produce }) => ({
      *fine() {
        yield produce((draft) => draft.n++);
        yield io(async () => produce((draft) => draft.n++));
      },
      *forgetful() {
        io(() => "lost effect");
        yield io(async () => void produce((draft) => (draft.n = "lost change")));
      },
    }));
    await store.dispatch(["fine"]);
    expect(warnings("unused")).to.eql([]);
    await store.dispatch(["forgetful"]);
    expect(warnings("unused").join()).to.include("lost effect").and.include("lost change");
  });
});
