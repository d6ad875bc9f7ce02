import assert from "node:assert/strict";
import { it } from "node:test";
import { withoutRule } from "../support/mutant.js";
import { compileRelatedApp, playRelated } from "./related/schedule.js";

it("loses, doubles and overwrites nothing in related tables, on each kind of server", async () => {
  const runApp = await compileRelatedApp();
  let conflicts = 0;
  for (let seed = 1; seed <= 50; seed++) conflicts += (await playRelated(runApp, seed)).conflicts;
  assert.ok(conflicts > 5);
});

/** Cases that take thousands of schedules to come up. */
const RARE = {
  "looks at an invoice's lines again before it repeats its removal": [3411, 3475],
  "knows another tab's value as the user's own, before it hears how the server tidied it": [7562],
};

for (const [title, seeds] of Object.entries(RARE)) {
  it(title, async () => {
    const runApp = await compileRelatedApp();
    for (const seed of seeds) await assert.doesNotReject(playRelated(runApp, seed));
  });
}

/** Guards against overwriting, each with a seed that fails without it. `newest-edit.test.js` holds the rarer ones. */
const RULES = [
  {
    title: "a row is not read before a write",
    rule: [
      "sync/send/copy-to-compare.ts",
      "!!server.readFirst || (removesNested",
      "(removesNested",
    ],
    seed: 3,
  },
  {
    title: "a removal does not look at nested rows",
    rule: ["sync/send/conflict-rules.ts", "...nestedConflicts(comparison)", ""],
    seed: 7,
  },
  {
    title: "a command does not check its row",
    rule: ["sync/send/command.ts", "if (fields.length)", "if (false)"],
    seed: 17,
  },
  {
    title: "a command is repeated",
    rule: [
      "sync/send/command.ts",
      "if (mayBeDone) return",
      "if (mayBeDone) await session.queue.setNote(run, undefined);\nif (false) return",
    ],
    seed: 28,
  },
  {
    title: "a creation is not looked for",
    rule: ["sync/send/creation.ts", "if (note || isInDoubt)", "if (false)"],
    seed: 6,
  },
  {
    title: "a refusal keeps a field that was edited since",
    rule: [
      "sync/kept/newest-edit.ts",
      "if (isEmpty(fieldsAlsoIn(one.edit.fields, newer))) return;",
      "return;",
    ],
    seed: 135,
  },
  {
    title: "edits of related rows overtake each other",
    rule: ["sync/send/claims.ts", "...referred.map((one) => one.table.nameOf(one.id))", ""],
    seed: 4,
  },
];

for (const { title, rule, seed } of RULES) {
  it(`notices when ${title}`, async () => {
    await assert.rejects(
      playRelated(await compileRelatedApp(withoutRule(rule)), seed),
      /^Error: Seed/,
    );
  });
}
