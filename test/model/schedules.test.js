import "../support/index.js";
import { fc } from "../support/peers.bundle.js";
import { schedules } from "../support/schedules.js";

describe("random schedules of any recipe, with undo and redo", () => {
  for (const [size, numRuns] of [
    [3, 400],
    [24, 60],
  ]) {
    it(`keep the model, the marks, the payloads and the earlier states right on ${size} rows`, () =>
      fc.assert(schedules(fc, size), { seed: 20261221, numRuns }));
  }
});
