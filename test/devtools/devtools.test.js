import { devtools } from "marea/devtools";
import { afterTest, expect, makeStore, playground, tick } from "../support/index.js";

/** Stands in for the extension. Like the real one, it carries everything as JSON. */
function setUp(model = { n: 0 }) {
  const panel = { lines: [], errors: [] };
  const carry = (value) => JSON.parse(JSON.stringify(value));
  globalThis.__REDUX_DEVTOOLS_EXTENSION__ = {
    connect: (options) => {
      panel.options = options;
      return {
        init: (state) => (panel.lines = [{ type: "@@INIT", state: carry(state) }]),
        send: (action, state) => panel.lines.push({ ...carry(action), state: carry(state) }),
        subscribe: (listener) => (panel.listener = listener),
        unsubscribe: () => (panel.listener = undefined),
        error: (message) => panel.errors.push(message),
      };
    },
  };
  afterTest(() => delete globalThis.__REDUX_DEVTOOLS_EXTENSION__);
  panel.press = (type, index) =>
    panel.listener({
      type: "DISPATCH",
      payload: { type },
      state: JSON.stringify(panel.lines[index]?.state),
    });
  const run = playground(model);
  return { ...run, panel, detach: devtools(run.store, { name: "Test" }) };
}

describe("devtools", () => {
  it("records again after Pause and then Commit, as the panel says", async () => {
    const { panel, now } = setUp();
    panel.press("PAUSE_RECORDING");
    panel.press("COMMIT");
    await now((draft) => draft.n++);
    expect(panel.lines.at(-1).state.n).to.equal(1);
  });

  it("lists a change that an action makes between two effects", async () => {
    const { panel } = setUp();
    const store = makeStore({ n: 0 }, ({ io, produce }) => ({
      *steps() {
        yield* io(() => {});
        yield produce((draft) => draft.n++);
        yield* io(() => new Promise(() => {}));
      },
    }));
    devtools(store);
    store.bound.steps();
    await tick();
    expect(panel.lines.map(({ type, state }) => `${type} ${state.n}`).at(-1)).to.equal(
      "steps/change 1",
    );
  });

  it("tells the panel that Skip, Import and Dispatch are not supported", () => {
    const { panel } = setUp();
    panel.press("TOGGLE_ACTION");
    panel.press("IMPORT_STATE");
    panel.listener({ type: "ACTION", payload: "{}" });
    expect(panel.errors).to.eql(
      ["Skip", "Import", "Dispatch"].map((name) => `${name} is not supported by Marea.`),
    );
  });
  it("shows each start, commit, failure and abort with the state", async () => {
    const { store, panel, slow } = setUp();
    const bump = (draft) => draft.n++;
    await slow(bump, bump).open();
    await slow(bump).fail();
    slow(bump);
    store.dispose();
    expect(panel.options.name).to.equal("Test");
    expect(panel.lines.map(({ type, state }) => `${type} ${state.n}`)).to.eql([
      "@@INIT 0",
      "slow/start 1",
      "slow/commit 2",
      "slow/start 3",
      "slow/fail 2",
      "slow/start 3",
      "slow/abort 2",
    ]);
    expect(panel.lines[4].state.errors[0].message).to.equal("Refused.");
  });

  it("sends a payload that JSON cannot carry in a form that it can", () => {
    const { store, panel } = setUp();
    const payload = { big: 1n, map: new Map([["a", 1]]) };
    payload.self = payload;
    store.dispatch(["unknown", payload]);
    expect(panel.lines.at(-1)).to.deep.include({
      type: "unknown/fail",
      payload: { big: "1n", map: [["a", 1]], self: "[Circular]" },
    });
  });

  it("jumps to a state with its dates and maps, and logs nothing for that", () => {
    const model = { when: new Date(0), map: new Map() };
    const { store, panel, now } = setUp(model);
    now((draft) => draft.map.set("a", 1));
    panel.press("JUMP_TO_ACTION", 0);
    expect(store.model).to.include(model);
    panel.press("JUMP_TO_STATE", 2);
    expect([store.model.map.get("a"), panel.lines.length]).to.eql([1, 3]);
  });

  it("commits, reverts and resets, and tells the panel of a state that it cannot read", () => {
    const { store, panel, now } = setUp();
    const values = ["COMMIT", "ROLLBACK", "RESET", "JUMP_TO_STATE"].map((type) => {
      now((draft) => draft.n++);
      panel.press(type);
      return store.model.n;
    });
    expect([values, panel.errors.length]).to.eql([[1, 1, 0, 1], 1]);
  });

  it("stops when detached, and does nothing without the extension", () => {
    const { store, panel, now, detach } = setUp();
    detach();
    delete globalThis.__REDUX_DEVTOOLS_EXTENSION__;
    devtools(store, { name: "Absent" })();
    now((draft) => draft.n++);
    expect([panel.lines.length, panel.listener, store.model.n]).to.eql([1, undefined, 1]);
  });

  it("keeps a map through a jump after a long pause", () => {
    const { store, panel, now } = setUp({ map: new Map([["a", 0]]) });
    panel.press("PAUSE_RECORDING");
    for (let n = 1; n < 100; n++) now((draft) => draft.map.set("a", n));
    panel.press("JUMP_TO_STATE", 0);
    expect(store.model.map).to.eql(new Map([["a", 0]]));
  });

  it("reverts to the state that the panel has committed by itself", () => {
    const { store, panel, now } = setUp();
    for (let n = 0; n < 40; n++) now((draft) => draft.n++);
    const oldest = panel.lines.length - panel.options.maxAge;
    const { n } = panel.lines[oldest].state;
    panel.press("ROLLBACK", oldest);
    expect([store.model.n, n > 0]).to.eql([n, true]);
  });

  it("applies an action once after a jump to its start", async () => {
    const { store, panel, slow } = setUp();
    const held = slow((draft) => draft.n++);
    await tick();
    panel.press("JUMP_TO_ACTION", 1);
    await held.open();
    expect([panel.lines[1].type, store.model.n]).to.eql(["slow/start", 1]);
  });
});
