import assert from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import { mutant } from "../support/mutant.js";

const RULES = {
  "holding effects back": ["ids/dependencies.ts", "run.wrap(WAIT_FOR_IDS)", "{}"],
  "translating a later payload": ["ids/tracking.ts", "run.payload = trackInput(", "trackInput("],
  "meeting an id through the model": ["ids/tracking.ts", "if (!frame)", "if (true)"],
  "falling with the creation": ["ids/rollback.ts", "orphans.add(run);", ""],
  "invoking finished actions again": ["ids/swap.ts", "turn.live ||", "true ||"],
  "putting the real id in a waiting payload": [
    "action/runner/reinvoke.ts",
    "run.payload = rewrite(run.payload);",
    "",
  ],
};

const check = async (t, rule) => {
  for (const level of ["error", "warn"]) t.mock.method(console, level, () => {});
  const { idSchedules } = await mutant("test/support/id-schedules.js", rule);
  return fc.check(idSchedules(fc), { seed: 1, numRuns: 500, endOnFailure: true });
};

it("the schedules of ids hold with every rule in", async (t) => {
  assert.equal((await check(t, ["dev.ts", "", ""])).errorInstance, null);
});

for (const [name, rule] of Object.entries(RULES)) {
  it(`the schedules of ids fail without ${name}`, async (t) => {
    const { errorInstance } = await check(t, rule);
    assert.match(errorInstance.message, /^(The model|What was sent|What fell) is/);
  });
}
