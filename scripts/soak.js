/**
 * Runs many more random schedules than CI does: `node scripts/soak.js [count] [seed] [kind]`, after
 * a build. The kinds are engine, ids, collections, together, sync, related and undo.
 */
import * as fc from "fast-check";
import { idSchedules } from "../test/support/id-schedules.js";
import { rowSchedules } from "../test/support/row-schedules.js";
import { schedules } from "../test/support/schedules.js";
import { compileRelatedApp, playRelated } from "../test/sync/related/schedule.js";
import { compileSyncApp, playAndUndoAll, playUsers } from "../test/sync/seeded/schedule.js";
import { compileTracker, playTracker } from "../test/together/schedule.js";
import { stop } from "./tools.js";

const count = Number(process.argv[2] ?? 10_000);
const seed = Number(process.argv[3] ?? 1);
const kind = process.argv[4] ?? "engine";

const check = (property, share = 1) =>
  fc.assert(property, { seed, numRuns: Math.round(count * share) });

/** Plays one schedule for each seed, and lists all that fail. */
async function playSeeds(play, runApp) {
  let failures = 0;
  for (let next = seed; next < seed + count; next++) {
    await play(runApp, next).catch((error) => {
      failures++;
      console.log(error.message.split("\n")[0]);
    });
  }
  if (failures) stop(`${failures} of ${count} schedules failed.`);
}

const KINDS = {
  async engine() {
    await check(schedules(fc, 3), 0.95);
    await check(schedules(fc, 24), 0.05);
  },
  ids: () => check(idSchedules(fc)),
  collections: () => check(rowSchedules(fc)),
  together: async () => playSeeds(playTracker, await compileTracker()),
  sync: async () => playSeeds(playUsers, await compileSyncApp()),
  related: async () => playSeeds(playRelated, await compileRelatedApp()),
  undo: async () => playSeeds(playAndUndoAll, await compileSyncApp()),
};
if (!KINDS[kind]) stop(`The kinds are ${Object.keys(KINDS).join(", ")}.`);

// Each refusal is a fault, and with no page to hear it that is logged.
const logError = console.error;
console.error = (message, ...details) => details.length || logError(message);
await KINDS[kind]();
console.log(`${count} schedules held, with seed ${seed}.`);
