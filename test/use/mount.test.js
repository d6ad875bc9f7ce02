import { Status, use, utils } from "marea";
import {
  drive,
  expect,
  fakeClock,
  faults,
  generic,
  itInDevelopment,
  logged,
  makeStore,
  mount,
  tick,
  warnings,
} from "../support/index.js";
import { requesting, through } from "../support/requests.js";

async function element(go, options) {
  const requests = [];
  const made = await mount({
    model: { log: [], text: "" },
    props: { id: { default: 1 } },
    handlers: (actions) => ({ ...generic(actions), ...requesting(requests)(actions) }),
    use: { go },
    ...options,
  });
  const type = (text) => drive(made).now((draft) => (draft.text = text));
  return { made, requests, type, sent: () => requests.map((request) => request.payload) };
}

const text = ({ model }) => model.text;
const autosave = () => [
  use.reactive((inputs) => [text(inputs)], text, { initial: false }),
  use.debounce(100),
];

describe("use.reactive", () => {
  it("dispatches on mount and when a dependency changes, and on no other change", async () => {
    const deps = ({ model, props }) => [model.text, props.id];
    const { made, type, sent } = await element([
      use.reactive(deps, (inputs) => deps(inputs).join()),
    ]);
    type("a");
    type("a");
    made.id = 2;
    await tick();
    expect(sent()).to.eql([",1", "a,1", "a,2"]);
  });

  it("stops on unmount, and starts again on the next mount", async () => {
    const { made, type, sent } = await element([use.reactive((inputs) => [text(inputs)], text)]);
    const parent = made.parentNode;
    made.remove();
    await tick();
    type("unheard");
    type("back");
    parent.append(made);
    expect(sent()).to.eql(["", "back"]);
  });

  it("reports deps that give no array", async () => {
    await element([use.reactive(text)]);
    expect(faults[0].message).to.include("deps must return an array");
  });
});

describe("use.poll", () => {
  it("dispatches at each interval, never overlaps, pauses, and stops with its element", async () => {
    const clock = fakeClock();
    const status = (inputs) => (text(inputs) === "pause" ? Status.Pause : Status.Play);
    const { made, type, sent, requests } = await element([use.poll(100, text, status)]);
    await clock.advance(350);
    await requests[0].open();
    type("pause");
    await clock.advance(200);
    type("play");
    await clock.advance(50);
    made.remove();
    await tick();
    expect([sent(), clock.timers()]).to.eql([["", "play"], 0]);
  });
});

describe("use.keepAlive", () => {
  for (const [where, chain] of [
    ["last", () => [...autosave(), use.keepAlive()]],
    ["first", () => [use.keepAlive(), ...autosave()]],
  ]) {
    it(`standing ${where}, sends a debounced autosave after removal, and its failure is heard`, async () => {
      const clock = fakeClock();
      const { made, type, sent, requests } = await element(chain());
      type("unsaved");
      made.remove();
      await clock.advance(100);
      await requests[0].fail();
      expect([sent(), faults.map((fault) => fault.action), clock.timers()]).to.eql([
        ["unsaved"],
        ["go"],
        0,
      ]);
    });
  }

  it("keeps a throttled action through dispose, and then no timer", async () => {
    const clock = fakeClock();
    const { store, send, sent } = through(use.throttle(100), use.keepAlive());
    send(1);
    send(2);
    store.dispose();
    await clock.advance(100);
    expect([sent(), clock.timers()]).to.eql([[1, 2], 0]);
  });

  itInDevelopment("is suggested when an action is discarded unstarted", async () => {
    const { made, type } = await element(autosave());
    type("unsaved");
    made.remove();
    await tick();
    expect(warnings("discarded").join()).to.include('"go"').and.include("keepAlive");
  });
});

describe("use.global", () => {
  it("goes outside `all`, which goes outside `use`, until it is removed", () => {
    const order = [];
    const note = (name) => ({ name, start: (_, next) => (order.push(name), next()) });
    const store = makeStore({}, () => ({ go() {} }), {
      all: [note("all")],
      use: { go: [note("use")] },
    });
    const remove = use.global(note("global"));
    store.dispatch(["go"]);
    remove();
    remove();
    store.dispatch(["go"]);
    expect(order).to.eql(["global", "all", "use", "all", "use"]);
  });
});

describe("use.debug", () => {
  it("logs the start, invocations, mutations, outcome and time", async () => {
    const { send, requests } = through(use.debug());
    send("a");
    await requests[0].open();
    expect(logged.log.join("\n")).to.match(
      /"go" #\d+ start a[^]*invocation 1[^]*mutation[^]*done in [\d.]+ ms/,
    );
  });
});

describe("utils", () => {
  it("set() stores its payload", () => {
    const store = makeStore({ text: "" }, () => ({ type: utils.set("text") }));
    store.dispatch(["type", "a"]);
    expect(store.model.text).to.equal("a");
  });

  it("sleep() resolves in time, or rejects on abort and leaves no timer", async () => {
    const clock = fakeClock();
    const controller = new AbortController();
    const sleeps = Promise.allSettled([
      utils.sleep(10),
      utils.sleep(99, controller.signal),
      utils.sleep(99, AbortSignal.abort("early")),
    ]);
    await clock.advance(10);
    controller.abort("late");
    expect([(await sleeps).map((result) => result.reason), clock.timers()]).to.eql([
      [undefined, "late", "early"],
      0,
    ]);
  });

  it("pk() is unique, and known as temporary also after JSON", () => {
    const ids = JSON.parse(JSON.stringify(Array.from({ length: 1000 }, utils.pk)));
    expect([new Set(ids).size, ids.every(utils.pk.isTemporary)]).to.eql([1000, true]);
    expect([1, "1", "pk_1", null].some(utils.pk.isTemporary)).to.equal(false);
  });
});
