import { Lifecycle } from "marea";
import { expect, faults, gate, makeStore, mount } from "../support/index.js";

describe("dispatch and emit in a handler", () => {
  async function setUp() {
    const server = gate();
    const heard = [];
    const element = await mount({
      model: { saved: false },
      handlers: ({ io, produce, dispatch, emit }, self) => ({
        note: (what) => void heard.push([what, self.model.saved]),
        *save() {
          const id = yield io(() => (emit("saving"), server.promise));
          dispatch(["note", id]);
          emit("saved", id);
          return produce((draft) => (draft.saved = id !== undefined));
        },
      }),
    });
    for (const name of ["saving", "saved"]) {
      element.parentNode.addEventListener(name, ({ detail }) => heard.push([name, detail]));
    }
    element.dispatch(["save"]);
    return { server, heard };
  }

  it("happen at once from an effect, and once after the commit from the body", async () => {
    const { server, heard } = await setUp();
    expect(heard).to.eql([["saving", null]]);
    await server.open(7);
    expect(heard).to.eql([
      ["saving", null],
      [7, true],
      ["saved", 7],
    ]);
  });

  it("never happen from the body of an action that fails", async () => {
    const { server, heard } = await setUp();
    await server.fail();
    expect(heard).to.eql([["saving", null]]);
  });

  it("settle their promises either way", async () => {
    const promises = [];
    const store = makeStore({}, ({ dispatch }) => ({
      answer: () => 42,
      go(fail) {
        promises.push(dispatch(["answer"]));
        if (fail) throw new Error("No.");
      },
    }));
    store.dispatch(["go", false]);
    store.dispatch(["go", true]);
    expect((await Promise.all(promises)).map(({ status }) => status)).to.eql(["done", "aborted"]);
  });

  it("may chain 1,000 times, and any number may stand side by side", () => {
    const store = makeStore({ n: 0 }, ({ dispatch, produce }) => ({
      chain(left) {
        if (left) dispatch(["chain", left - 1]);
        return produce((draft) => draft.n++);
      },
      fan: () => Array.from({ length: 2000 }, () => dispatch(["chain", 0])).length,
    }));
    store.dispatch(["chain", 1000]);
    store.dispatch(["fan"]);
    expect([store.model.n, faults]).to.eql([3001, []]);
  });

  it("end in one fault when they loop, even if the error handler joins in", () => {
    const store = makeStore({}, ({ dispatch }) => ({
      loop: () => void dispatch(["loop"]),
      [Lifecycle.Error]: () => void dispatch(["loop"]),
    }));
    store.dispatch(["loop"]);
    expect(faults.map((fault) => fault.action)).to.eql(["loop"]);
    expect(faults[0].message).to.include("1,000 follow-ups");
  });

  it("end in a fault, not a stack overflow, when a subscriber loops", () => {
    const store = makeStore({ n: 0 }, ({ produce }) => ({
      bump: () => produce((draft) => draft.n++),
    }));
    store.subscribe(() => store.dispatch(["bump"]));
    store.dispatch(["bump"]);
    expect(faults).to.have.length(1);
    expect(faults[0].message).to.include("endless loop");
  });
});
