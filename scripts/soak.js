/** Runs many more random schedules than CI does: `node scripts/soak.js [count] [seed] [kind]`, after a build. */
import * as fc from "fast-check";
import { idSchedules } from "../test/support/id-schedules.js";
import { rowSchedules } from "../test/support/row-schedules.js";
import { schedules } from "../test/support/schedules.js";

const [count = 10_000, seed = 1, kind = "engine"] = process.argv.slice(2);
const KINDS = {
  engine: [
    [schedules(fc, 3), 0.95],
    [schedules(fc, 24), 0.05],
  ],
  ids: [[idSchedules(fc), 1]],
  collections: [[rowSchedules(fc), 1]],
};

// Each refusal is a fault, and with no page to hear it that is logged.
console.error = () => {};
for (const [property, share] of KINDS[kind])
  await fc.assert(property, { seed: Number(seed), numRuns: Math.round(count * share) });
console.log(`${count} schedules held, with seed ${seed}.`);
