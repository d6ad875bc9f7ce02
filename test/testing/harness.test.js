import { Lifecycle, create, use } from "marea";
import { harness } from "marea/testing";
import { expect, fakeClock, makeStore } from "../support/index.js";

function setUp(options) {
  const ran = [];
  const controller = create.controller(
    ({ actions: { io, produce, pending, emit, dispatch }, props }) => ({
      [Lifecycle.Mount]: () => void dispatch(["note", props.id]),
      [Lifecycle.Derive]: (previous) => previous,
      note() {},
      *rename(name) {
        yield produce((draft) => (draft.name = pending(name)));
        const saved = yield* io(async () => (ran.push(name), "real"), { key: "save" });
        emit("renamed", saved);
        dispatch(["distributed/renamed"]);
        return produce((draft) => (draft.name = saved));
      },
    }),
    options,
  );
  return { ran, kit: harness({ model: { name: "Ada" }, props: { id: 7 }, controller }) };
}

describe("the harness", () => {
  it("shows the pending state, resolves without running the effect, and lists what followed", async () => {
    let leaked = false;
    makeStore({}, () => ({ "distributed/renamed": () => void (leaked = true) }));
    const { kit, ran } = setUp();
    kit.dispatch(["rename", "Grace"]);
    expect([kit.model.name, kit.confirmed.name, kit.validate.name.pending(), kit.running()]).to.eql(
      ["Grace", "Ada", true, true],
    );
    expect(kit.next()).to.deep.include({ action: ["rename", "Grace"], key: "save" });
    await kit.next().resolve("GRACE");
    expect([kit.model.name, kit.effects, ran, leaked]).to.eql(["GRACE", [], [], false]);
    expect([kit.events, kit.followUps]).to.eql([
      [["renamed", "GRACE"]],
      [["note", 7], ["distributed/renamed"]],
    ]);
    expect(kit.next).to.throw("no effect is waiting");
  });

  it("rejects an effect, or runs it after all, in any order", async () => {
    const { kit } = setUp();
    kit.dispatch(["rename", "first"]);
    kit.dispatch(["rename", "second"]);
    const [first, second] = kit.effects;
    await second.reject(new Error("No."));
    await first.run();
    expect([kit.model.name, kit.model.errors[0].message]).to.eql(["real", "No."]);
  });

  it("goes through the controller's middleware", async () => {
    const clock = fakeClock();
    const { kit } = setUp({ use: { rename: [use.supplant(), use.retry([10])] } });
    kit.dispatch(["rename", "first"]);
    kit.dispatch(["rename", "second"]);
    await kit.next().reject();
    expect(kit.effects).to.eql([]);
    await clock.advance(10);
    expect(kit.effects.map((effect) => effect.action)).to.eql([["rename", "second"]]);
  });

  it("dispatches lifecycle actions", async () => {
    expect((await setUp().kit.lifecycle(Lifecycle.Derive, { id: 1 })).value).to.eql({ id: 1 });
  });
});
