import { persist } from "marea/persist";
import { afterTest, expect, faults, playground } from "../support/index.js";

it("persist says that a storage must be synchronous, and does not call its text corrupt", () => {
  const { store } = playground({ n: 0 });
  const storage = { getItem: async () => null, setItem: async () => {} };
  afterTest(persist(store, { key: "slow", version: 1, storage }));
  expect(faults.map(({ message }) => message)).to.eql([
    'persist: "slow" could not be read: its storage must be synchronous, and gave a promise',
  ]);
});
