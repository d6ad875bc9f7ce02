import assert from "node:assert/strict";
import { it } from "node:test";
import { State, create, use } from "marea";
import { devtools } from "marea/devtools";
import { history } from "marea/history";
import { persist } from "marea/persist";
import { harness } from "marea/testing";

const controller = create.controller(
  ({ actions }) => ({
    *rename({ name, answer }) {
      yield actions.produce((draft) => (draft.name = actions.pending(name, State.Updating)));
      yield* actions.io(answer);
    },
  }),
  { all: [use.queue(), use.timeout(60_000)] },
);

it("runs a store and its add-ons in plain Node", async (t) => {
  assert.equal(typeof document, "undefined");
  const logged = t.mock.method(console, "error", () => {});
  const texts = new Map();
  const storage = {
    getItem: (key) => texts.get(key),
    setItem: (key, text) => texts.set(key, text),
  };
  const store = create.store({ model: { name: "Ada" }, controller });
  const steps = history(store);
  devtools(store);
  persist(store, { key: "user", version: 1, storage });
  persist(store, { key: "no storage on a server", version: 1 });

  store.dispatch(["rename", { name: "Grace", answer: async () => {} }]);
  store.dispatch(["rename", { name: "admin", answer: () => Promise.reject(new Error("No.")) }]);
  assert.deepEqual([store.model.name, store.validate.name.remaining()], ["admin", 2]);
  await store.settled();
  store.dispose();
  assert.deepEqual(
    [store.model.name, steps.past, logged.mock.callCount()],
    ["Grace", [{ name: "Ada" }], 1],
  );
  assert.match(texts.get("user"), /Grace/);
});

it("runs the harness in plain Node", async () => {
  const kit = harness({ model: { name: "Ada" }, controller });
  const outcome = kit.dispatch(["rename", { name: "Grace", answer: assert.fail }]);
  await kit.next().resolve();
  assert.deepEqual([(await outcome).status, kit.confirmed.name], ["done", "Grace"]);
});

it("has each add-on refuse what is no store, by name", () => {
  for (const [name, addOn] of Object.entries({ history, persist, devtools })) {
    for (const wrong of [undefined, null, { model: {}, dispatch() {} }]) {
      assert.throws(() => addOn(wrong, { key: "user", version: 1 }), {
        message: `${name}: pass a store. An element's is self.store.`,
      });
    }
  }
  assert.throws(() => persist(create.store({ model: {} })), /persist: pass a key/);
});
