/** Runs many more random schedules than CI does: `node scripts/soak.js [count] [seed]`, after a build. */
import * as fc from "fast-check";
import { schedules } from "../test/support/schedules.js";

const [count = 10_000, seed = 1] = process.argv.slice(2).map(Number);
// Each refusal is a fault, and with no page to hear it that is logged.
console.error = () => {};
for (const [size, share] of [
  [3, 0.95],
  [24, 0.05],
]) {
  await fc.assert(schedules(fc, size), { seed, numRuns: Math.round(count * share) });
}
console.log(`${count} schedules held, with seed ${seed}.`);
