import { utils } from "marea";
import { expect, faults, gate, itWithGc, makeStore, survivors, tick } from "../support/index.js";

const logging = (factory) =>
  makeStore({ log: [] }, (actions) => {
    const add = (entry) => actions.produce((draft) => draft.log.push(entry));
    return { add, ...factory({ ...actions, add }) };
  });

describe("an async handler", () => {
  it("applies its result in the place of its dispatch", async () => {
    const server = gate();
    const store = logging(({ add }) => ({ load: async () => add(await server.promise) }));
    store.dispatch(["load"]);
    store.dispatch(["add", "second"]);
    await server.open("first");
    expect(store.model.log).to.eql(["first", "second"]);
  });

  it("is recognised behind a plain function", async () => {
    const store = logging(({ add }) => ({ load: () => Promise.resolve("late").then(add) }));
    await store.dispatch(["load"]);
    expect(store.model.log).to.eql(["late"]);
  });

  it("loses what it yielded when it fails, but not what it committed", async () => {
    const server = gate();
    const store = logging(({ add, commit }) => ({
      async *stream() {
        yield add("kept");
        yield commit();
        yield add("provisional");
        await server.promise;
      },
    }));
    store.dispatch(["stream"]);
    await tick();
    expect([store.model.log, store.confirmed.log]).to.eql([["kept", "provisional"], ["kept"]]);
    await server.fail();
    expect([store.model.log, faults.length]).to.eql([["kept"], 1]);
  });

  it("joins the end of the line after a commit", async () => {
    const message = gate();
    const store = logging(({ add, commit }) => ({
      async *stream() {
        yield commit((draft) => draft.log.push("one"));
        yield add(await message.promise);
      },
    }));
    store.dispatch(["stream"]);
    await tick();
    store.dispatch(["add", "between"]);
    await message.open("two");
    expect(store.model.log).to.eql(["one", "between", "two"]);
  });

  it("can wait for an io", async () => {
    const store = logging(({ add, io }) => ({
      async *go() {
        yield add(yield* io(async () => "value"));
        try {
          yield* io(() => Promise.reject("error"));
        } catch (error) {
          return add(error);
        }
      },
    }));
    await store.dispatch(["go"]);
    expect(store.model.log).to.eql(["value", "error"]);
  });

  for (const [title, next, wake] of [
    ["its wait rejects", (signal) => utils.sleep(1e6, signal), () => tick()],
    ["a late message arrives", (signal, late) => late.promise, (late) => late.open("late")],
  ]) {
    it(`commits only from its \`finally\` when, after an abort, ${title}`, async () => {
      const late = gate();
      let closed = false;
      const store = logging(({ produce, commit }) => ({
        async *stream(_, { signal }) {
          try {
            yield commit((draft) => draft.log.push("first"));
            for (;;) {
              const message = await next(signal, late);
              yield commit((draft) => draft.log.push(message));
            }
          } finally {
            yield produce((draft) => draft.log.push("ignored"));
            yield commit((draft) => draft.log.push("closed"));
            closed = true;
          }
        },
      }));
      const controller = new AbortController();
      store.dispatch(["stream"], { signal: controller.signal });
      await tick();
      controller.abort();
      await wake(late);
      expect([store.model.log, closed, faults]).to.eql([["first", "closed"], true, []]);
    });
  }

  itWithGc("holds neither its messages nor other actions while its stream is open", async () => {
    const references = [];
    const note = (object) => (references.push(new WeakRef(object)), object);
    let next = gate();
    const store = makeStore({ n: 0 }, ({ produce, commit }) => ({
      add: (payload) => produce((draft) => (draft.n += payload.n)),
      async *stream() {
        for (;;) {
          const message = await next.promise;
          next = gate();
          yield commit((draft) => (draft.n += message.n));
        }
      },
    }));
    store.dispatch(["stream"]);
    for (let i = 0; i < 200; i++) {
      store.dispatch(["add", note({ n: 1 })]);
      await next.open(note({ n: 1 }));
    }
    await next.open({ n: 0 });
    expect(await survivors(references)).to.equal(0);
    expect([store.model.n, store.running("stream")]).to.eql([400, true]);
  });
});
