import assert from "node:assert/strict";
import { it } from "node:test";
import { withoutRule } from "../support/mutant.js";
import { compileSyncApp, playAndUndoAll, playUsers } from "./seeded/schedule.js";

async function playSample(play, runApp, count = 60) {
  let conflicts = 0;
  for (let seed = 1; seed <= count; seed++) conflicts += (await play(runApp, seed)).conflicts;
  return conflicts;
}

it("never overwrites, loses or doubles an edit, with several users, tabs and reloads", async () => {
  assert.ok((await playSample(playUsers, await compileSyncApp())) > 10);
});

it("leaves the rows as they began when one user undoes every step", async () => {
  assert.equal(await playSample(playAndUndoAll, await compileSyncApp(), 30), 0);
});

it("shows a new row once when a tab that has just opened reads its copy from another tab's storage", async () => {
  const runApp = await compileSyncApp();
  for (const seed of [5735, 8922]) await assert.doesNotReject(playUsers(runApp, seed));
});

const RULES = [
  {
    title: "an edit is not checked against loads and pushes",
    rule: [
      "sync/send/change.ts",
      "(await this.#plan(await copyToCompare(this.delivery)))",
      "({ fields: this.delivery.mine, copy: await copyToCompare(this.delivery) })",
    ],
    breach: /overwritten/,
  },
  {
    title: "a 412 does not lead to a second check",
    rule: ["sync/send/change.ts", "!isOutdated(error)", "true"],
    breach: /a new version is refused/,
  },
  {
    title: "the user's own values count as someone else's",
    rule: ["sync/send/conflict-rules.ts", "isOwn(ledger, field, value)", "false"],
    breach: /in conflict with no one/,
  },
  {
    title: "a hand-written action's values count as someone else's",
    rule: ["sync/ledger/own-actions.ts", 'state: "sent", before, own }', 'state: "sent", before }'],
    breach: /in conflict with no one/,
  },
  {
    title: "the conflicts of one row are not joined",
    rule: ["sync/kept/kept-edits.ts", "edit.table.nameOf(edit.id)", "queued.uuid"],
    breach: /two conflicts/,
  },
];

for (const { title, rule, breach } of RULES) {
  it(`notices when ${title}`, async () => {
    const runApp = await compileSyncApp(withoutRule(rule));
    await assert.rejects(playSample(playUsers, runApp, 200), breach);
  });
}
