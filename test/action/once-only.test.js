import { create, identify, tempId, use, utils } from "marea";
import {
  expect,
  fakeClock,
  faults,
  gate,
  itInDevelopment,
  makeStore,
  playground,
  tick,
  warnings,
} from "../support/index.js";
import { setUp } from "../query/support.js";

describe("a key that is an array or an object", () => {
  it("is compared by content, for io, once and tempId", async () => {
    const calls = { io: 0, once: 0 };
    const ids = new Set();
    const store = makeStore({}, ({ io }) => ({
      *go(_, task) {
        const id = tempId(task, Number, { key: { row: [1] } });
        ids.add(id);
        task.once(() => calls.once++, { key: ["time", { b: 1, a: 2 }] });
        const saved = yield io(async () => (calls.io++, 7), { key: ["user", 1] });
        if (saved) yield identify(id, saved);
      },
    }));
    expect((await store.bound.go()).status).to.equal("done");
    expect([calls, ids.size]).to.eql([{ io: 1, once: 1 }, 2]);
  });

  it("tells 1 from the text 1", async () => {
    const store = makeStore({}, ({ io }) => ({
      *go() {
        return [yield* io(() => "number", { key: [1] }), yield io(() => "text", { key: ["1"] })];
      },
    }));
    expect((await store.bound.go()).value).to.eql(["number", "text"]);
  });
});

it("a fault that is retried twice makes one request", async () => {
  let requests = 0;
  const store = makeStore({}, ({ io }) => ({
    save: () => io(async () => requests++ || Promise.reject(new Error("No."))),
  }));
  await store.bound.save();
  await Promise.all([faults[0].retry(), faults[0].retry()]);
  await faults[0].retry();
  expect(requests).to.equal(2);
});

it("a save that waits for a card whose creation fails keeps the card's column", async () => {
  const creation = gate();
  const sent = [];
  let newId;
  const store = makeStore({}, ({ io }) => ({
    *add(_, task) {
      newId = tempId(task, Number);
      yield identify(newId, yield* io(creation.wait));
    },
  }));
  store.bound.add();
  const columns = [{ id: 1, cards: [{ id: 2 }, { id: newId }] }];
  const controller = create.controller((self) => ({
    *save() {
      const board = self.props.columns;
      yield* self.actions.io(() => sent.push(board));
    },
  }));
  create.store({ model: {}, props: { columns }, controller }).bound.save();
  await creation.fail();
  expect(sent).to.eql([[{ id: 1, cards: [{ id: 2 }] }]]);
});

it("a stream's closing commit is made when its finally block has a brace in a text", async () => {
  const store = makeStore({ text: "" }, ({ commit }) => ({
    async *stream(_, { signal }) {
      try {
        await utils.sleep(1e6, signal);
      } finally {
        const closing = "}" + /[}]/.source + `}`; // }
        yield commit((draft) => (draft.text = closing));
      }
    },
  }));
  const controller = new AbortController();
  store.dispatch(["stream"], { signal: controller.signal });
  await tick();
  controller.abort();
  await tick();
  expect(store.model.text).to.equal("}[}]}");
});

describe("utils.json", () => {
  const parse = (body, status, type) =>
    utils.json(new Response(body, { status, headers: { "content-type": type } }));

  for (const [title, ...answer] of [
    ["plain text", "Created", 201, "text/plain"],
    ["XML", "<row id='1'/>", 201, "application/xml"],
    ["XML with the status 200", "<row id='1'/>", 200, "application/xml"],
    ["a word that is labelled as HTML", "OK", 200, "text/html"],
  ]) {
    it(`takes ${title} as a success with no data`, async () =>
      expect(await parse(...answer)).to.equal(undefined));
  }

  it("takes an HTML page with the status 200 for a proxy's", async () => {
    expect(
      (await parse("<h1>Sign in</h1>", 200, "text/html").catch((error) => error)).type,
    ).to.equal(502);
  });
});

describe("in a recipe", () => {
  const OPERATIONS = [
    "union",
    "intersection",
    "difference",
    "symmetricDifference",
    "isSubsetOf",
    "isSupersetOf",
    "isDisjointFrom",
  ];
  const asList = (result) => (result instanceof Set ? [...result] : result);

  for (const name of OPERATIONS) {
    it(`a set's ${name} gives what a plain set's does`, function () {
      if (!Set.prototype[name]) this.skip();
      const row = { id: 1 };
      const [own, other] = [new Set([row, 2]), new Set([row, 3])];
      const { store, now } = playground({ set: own });
      now((draft) => (draft.result = draft.set[name](other)));
      expect(asList(store.model.result)).to.eql(asList(own[name](other)));
    });
  }

  it("a map's getOrInsert and getOrInsertComputed see and change the draft", function () {
    if (!Map.prototype.getOrInsert) this.skip();
    const { store, now } = playground({ map: new Map([["a", [1]]]) });
    now(({ map }) => {
      map.getOrInsert("a", []).push(2);
      map.getOrInsertComputed("b", (key) => [key]).push(3);
    });
    expect([...store.model.map]).to.eql([
      ["a", [1, 2]],
      ["b", ["b", 3]],
    ]);
  });
});

it("a use.poll payload function that throws is a fault", async () => {
  const clock = fakeClock();
  const payload = () => JSON.parse("{");
  makeStore({}, () => ({ load() {} }), { use: { load: [use.poll(10, payload)] } });
  await clock.advance(10);
  expect(faults.map(({ action, error }) => [action, error.name])).to.eql([["load", "SyntaxError"]]);
});

itInDevelopment("a forgotten yield before an entry's produce is warned of", async () => {
  const todos = setUp().make("todos");
  const store = makeStore({}, () => ({
    *add() {
      todos().produce((draft) => draft.push("forgotten"));
    },
  }));
  await store.bound.add();
  expect(warnings("unused").join()).to.include("forgotten");
});
