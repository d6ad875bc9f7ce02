import { history } from "marea/history";
import { Lifecycle } from "marea";
import { drive, expect, gate, makeStore, mount, playground, text, tick } from "../support/index.js";

const add = (entry) => (draft) => draft.log.push(entry);

function setUp(options) {
  const run = playground({ log: [], text: "" });
  return { ...run, steps: history(run.store, options), log: () => run.store.model.log.join("") };
}

describe("history", () => {
  it("has one step for each committed action that changed something", async () => {
    const { steps, now, slow, log } = setUp();
    now(add("a"));
    now(() => {});
    await slow(add("b"), add("c")).open();
    expect(steps.past).to.eql([
      { log: [], text: "" },
      { log: ["a"], text: "" },
    ]);
    const walk = ["undo", "undo", "undo", "redo", "redo", "redo"].map(
      (way) => (steps[way](), log()),
    );
    expect(walk).to.eql(["a", "", "", "a", "abc", "abc"]);
    steps.undo();
    expect([steps.canRedo, steps.future.length]).to.eql([true, 1]);
    now(add("d"));
    expect([steps.canUndo, steps.canRedo]).to.eql([true, false]);
  });

  it("never brings back a change that failed, and leaves errors alone", async () => {
    const { store, steps, now, slow, log } = setUp();
    const doomed = slow(add("x"));
    now(add("a"));
    now(add("b"));
    await doomed.fail();
    const walk = ["undo", "undo", "redo", "redo"].map((way) => (steps[way](), log()));
    expect([walk, store.model.errors.length]).to.eql([["a", "", "a", "ab"], 1]);
  });

  it("keeps an action in flight on top, with its mark, and records it when it commits", async () => {
    const { store, steps, now, slow, pending, log } = setUp();
    now(add("a"));
    const saving = slow((draft) => draft.log.push(pending("s")));
    now(add("b"));
    steps.undo();
    steps.undo();
    expect([log(), store.validate.log[0].pending()]).to.eql(["s", true]);
    await saving.open();
    expect([log(), steps.canRedo]).to.eql(["s", false]);
    steps.undo();
    expect(log()).to.equal("");
  });

  it("does not let a late answer overwrite typing that an undo has left alone", async () => {
    const { store, steps, now, slow, log } = setUp();
    const load = slow(undefined, (draft) => (draft.text = "loaded"));
    now((draft) => (draft.text = "typed"));
    now(add("a"));
    steps.undo();
    await load.open();
    expect([store.model.text, log()]).to.eql(["typed", ""]);
  });

  it("undoes exactly, even when a step read a key that it did not change", () => {
    const { store, steps, now, slow } = setUp();
    slow();
    now((draft) => (draft.text = `${draft.log.length}`));
    now(add("a"));
    now(add("b"));
    steps.undo();
    expect(store.model).to.deep.include({ text: "0", log: ["a"] });
  });

  it("undoes only its own step, and redoes it, behind an action that others build on", async () => {
    const { store, now, slow } = playground({ rows: [{ id: 1 }] });
    const steps = history(store);
    const rename = (id) => (draft) => (draft.rows.find((row) => row.id === id).title = "new");
    const add = slow((draft) => draft.rows.push({ id: 2 }));
    now(rename(2));
    now(rename(1));
    const titles = () => store.model.rows.map(({ title }) => title);
    steps.undo();
    expect(titles()).to.eql([undefined, "new"]);
    steps.redo();
    await add.open();
    expect(titles()).to.eql(["new", "new"]);
  });

  it("makes no step of Mount or of what it skips, and one of a run that it merges", async () => {
    const loaded = gate();
    const store = makeStore({ text: "" }, ({ produce }) => {
      const append = (letter) => produce((draft) => (draft.text += letter));
      return {
        [Lifecycle.Mount]: async () => append(await loaded.promise),
        type: append,
        paste: append,
        load: append,
      };
    });
    const steps = history(store, { skip: ["load"], merge: ["type"] });
    await loaded.open(">");
    expect(steps.canUndo).to.equal(false);
    for (const name of ["type", "type", "paste", "type", "type"]) store.dispatch([name, name[0]]);
    expect(steps.past.map(({ text }) => text)).to.eql([">", ">tt", ">ttp"]);
    steps.undo();
    store.dispatch(["load", "!"]);
    expect([store.model.text, steps.canUndo, steps.canRedo]).to.eql([">ttp!", false, false]);
  });

  it("covers only the picked keys, up to its limit", () => {
    const { store, steps, now, log } = setUp({ pick: ["log"], limit: 2 });
    for (const entry of "abc") now(add(entry));
    now((draft) => (draft.text = "typed"));
    for (let i = 0; i < 3; i++) steps.undo();
    expect([log(), store.model.text]).to.eql(["a", "typed"]);
  });

  it("forgets on clear, on reset and on a state from elsewhere, and stops on detach", () => {
    const { store, steps, now } = setUp();
    for (const forget of [
      steps.clear,
      store.reset,
      () => store.restore({ log: ["z"] }),
      steps.detach,
    ]) {
      now(add("a"));
      expect(steps.canUndo).to.equal(true);
      forget();
      expect(steps.canUndo).to.equal(false);
    }
    now(add("a"));
    expect(steps.canUndo).to.equal(false);
  });

  it("works on an element's own store, and a view follows canUndo", async () => {
    let steps;
    const element = await mount({
      model: { log: [] },
      view: (self) => `${(steps ??= history(self.store)).canUndo}`,
    });
    drive(element).now(add("a"));
    await tick();
    expect(text(element)).to.equal("true");
    steps.undo();
    await tick();
    expect([text(element), element.model.log]).to.eql(["false", []]);
  });
});
