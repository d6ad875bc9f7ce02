import { use } from "marea";
import {
  expect,
  fakeClock,
  faults,
  gate,
  itInDevelopment,
  makeStore,
  mount,
  tick,
  warnings,
} from "../support/index.js";

const valueOf = async (factory) =>
  (await makeStore({}, (actions) => ({ go: factory(actions) })).dispatch(["go"])).value;

describe("telling one io from another", () => {
  const answer = async (text) => text;
  for (const [title, make] of [
    ["bound functions", (text) => answer.bind(null, text)],
    ["functions from one factory", (text) => () => answer(text)],
  ]) {
    it(`goes by the function itself, for ${title}`, async () => {
      const [user, team, news] = ["user", "team", "news"].map(make);
      const value = await valueOf(
        ({ io }) =>
          function* () {
            const u = yield io(user);
            return [u, u ? yield io(team) : 0, yield io(news)];
          },
      );
      expect([value, warnings("needs-keys")]).to.eql([["user", "team", "news"], []]);
    });
  }

  it("asks for keys where one helper makes more of them than before, and not otherwise", async () => {
    const run = (branches) =>
      valueOf(
        ({ io }) =>
          function* () {
            const get = (text) => io(() => answer(text));
            const u = yield get("user");
            return [branches && u && (yield get("team")), yield get("news")];
          },
      );
    expect([await run(false), warnings("needs-keys")]).to.eql([[false, "news"], []]);
    await run(true);
    expect(warnings("needs-keys").join()).to.include("{ key }");
  });

  it("keeps a `once` by its key", async () => {
    let next = 0;
    const value = await valueOf(
      ({ io }) =>
        function* (_, { once }) {
          const id = (key) => once(() => next++, { key });
          return [(yield io(() => true)) && id("extra"), id("own")];
        },
    );
    expect(value).to.eql([1, 0]);
  });
});

describe("a task", () => {
  it("has one uuid through invocations, attempts and a retry, and another for each dispatch", async () => {
    const clock = fakeClock();
    const seen = [];
    const store = makeStore(
      {},
      ({ io }) => ({
        *go(_, task) {
          yield io(({ uuid, once }) => {
            seen.push([uuid, task.uuid, once(Math.random)]);
            throw new Error("No.");
          });
        },
      }),
      { all: [use.retry([1])] },
    );
    store.dispatch(["go", "payload"]);
    await clock.advance(5);
    expect([faults[0].payload, seen[1]]).to.eql(["payload", seen[0]]);
    faults[0].retry();
    store.dispatch(["go"]);
    expect(seen.map(([uuid, own]) => uuid === own && uuid === seen[0][0])).to.eql([
      true,
      true,
      true,
      false,
    ]);
    expect(seen[0][0]).to.match(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
  });

  it("is not tried again where `when` says no", async () => {
    let attempts = 0;
    const store = makeStore(
      {},
      () => ({
        async go() {
          throw ++attempts;
        },
      }),
      { all: [use.retry([0, 0, 0], { when: (error) => error < 2 })] },
    );
    expect((await store.dispatch(["go"])).error).to.equal(2);
  });

  async function queued(effect) {
    const first = gate();
    const element = await mount({
      props: { articleId: { default: 1 } },
      handlers: ({ io }, self) => ({
        *go(wait) {
          return yield* io((task) => wait?.() ?? effect(task, self));
        },
      }),
      use: { go: [use.queue()] },
    });
    element.dispatch(["go", first.wait]);
    return { element, first, outcome: element.dispatch(["go"]) };
  }

  it("has the props of its dispatch", async () => {
    const { element, first, outcome } = await queued(({ props }) => props.articleId);
    element.articleId = 2;
    await first.open();
    expect([(await outcome).value, warnings("changed-prop")]).to.eql([1, []]);
  });

  itInDevelopment(
    "is named by a warning where an effect reads a prop that changed while it waited",
    async () => {
      const { element, first } = await queued((_, self) => self.props.articleId);
      element.articleId = 2;
      await first.open();
      expect(warnings("changed-prop").join()).to.include("articleId").and.include("task.props");
    },
  );

  itInDevelopment("is warned of when its element goes while it waits in a lane", async () => {
    (await queued(() => {})).element.remove();
    await tick();
    expect(warnings("discarded")).to.have.length(1);
  });
});

describe("a commit", () => {
  it("waits for the value that its invocation only guessed", async () => {
    const store = makeStore({}, ({ io, commit }) => ({
      *go() {
        const user = yield io(async () => "Ada");
        yield commit((draft) => (draft.user = user ?? "?"));
      },
    }));
    await store.dispatch(["go"]);
    expect(store.model.user).to.equal("Ada");
  });

  function streaming(waitFor) {
    const message = gate();
    const store = makeStore({ text: "" }, ({ io, commit }) => {
      async function* shared() {
        try {
          if (waitFor === "io") yield* io(message.wait);
          else await message.promise;
        } finally {
          yield commit((draft) => (draft.text = "closed"));
        }
      }
      return {
        async *go() {
          yield* shared();
        },
      };
    });
    const controller = new AbortController();
    store.dispatch(["go"], { signal: controller.signal });
    return { store, message, stop: () => controller.abort() };
  }

  it("applies from a shared `finally` that was waiting with `yield* io`", async () => {
    const { store, message, stop } = streaming("io");
    await tick();
    stop();
    await message.fail();
    expect([store.model.text, warnings("late-commit")]).to.eql(["closed", []]);
  });

  itInDevelopment("is warned of where it is not known to come from a `finally`", async () => {
    const { message, stop } = streaming("await");
    stop();
    await message.fail();
    expect(warnings("late-commit").join()).to.include("yield* io()");
  });

  it("does not apply from a `finally` after a reset", async () => {
    const { store, message } = streaming("io");
    await tick();
    store.reset();
    await message.fail();
    expect(store.model.text).to.equal("");
  });
});

describe("a plain function that returns a promise", () => {
  it("waits its turn once that is known", async () => {
    const [server, sent] = [gate(), []];
    const store = makeStore({}, () => ({ go: (x) => (sent.push(x), server.promise) }), {
      all: [use.queue()],
    });
    for (const x of [1, 2]) store.dispatch(["go", x]);
    expect(sent).to.eql([1]);
    await server.open();
    expect(sent).to.eql([1, 2]);
  });
});
