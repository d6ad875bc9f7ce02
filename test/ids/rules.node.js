import assert from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import { mutant } from "../support/mutant.js";

const RULES = {
  "holding effects back": ["ids/meet.ts", "run.wrap(WAIT)", "{}"],
  "translating a later payload": ["ids/meet.ts", "run.payload = take(", "take("],
  "meeting an id through the model": ["ids/meet.ts", "if (!frame ||", "if (true ||"],
  "falling with the creation": ["ids/fall.ts", "orphans.add(run);", ""],
  "invoking finished actions again": ["ids/name.ts", "turn.live ||", "true ||"],
  "putting the real id in a waiting payload": [
    "ids/name.ts",
    "run.payload = translate(run.payload);",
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
