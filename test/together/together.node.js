import assert from "node:assert/strict";
import { it } from "node:test";
import { withoutRule } from "../support/mutant.js";
import { compileTracker, playTracker } from "./schedule.js";

async function playSample(runApp) {
  let edits = 0;
  for (let seed = 1; seed <= 60; seed++) edits += (await playTracker(runApp, seed)).edits;
  return edits;
}

it("keeps its promises with collections, temporary ids, an outbox and a stored cache together", async () => {
  assert.ok((await playSample(await compileTracker())) > 300);
});

/** Races that are too rare for the sample to meet. */
const RARE_SEEDS = {
  "a like from a tab whose request leaves at once": 566,
  "a tab that closes between announcing a request and storing that": 1035,
  "a pushed removal of a row that a page does not have": 1530,
  "a total in a tab that cannot show another tab's edit": 1702,
  "an edit that another tab stores while this one opens": 2321,
};

for (const [race, seed] of Object.entries(RARE_SEEDS)) {
  it(`keeps its promises with ${race}`, async () => {
    assert.ok((await playTracker(await compileTracker(), seed)).edits > 0);
  });
}

it("notices when a new row's copy is not held back", async () => {
  const rule = [
    "query/collection/pending-creations.ts",
    "if (!copy) continue;",
    "if (true) continue;",
  ];
  await assert.rejects(playSample(await compileTracker(withoutRule(rule))), /a row shows twice/);
});

it("notices when a total counts an edited row beside its old value", async () => {
  const rule = ["query/collection/figures.ts", "if (old) add(", "if (false) add("];
  await assert.rejects(playSample(await compileTracker(withoutRule(rule))), /twice/);
});
