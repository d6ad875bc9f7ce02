import assert from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import { mutant } from "../support/mutant.js";

const RULES = {
  "rule 2, holding what is written": [
    "query/collection/row.ts",
    "if (verdict === Verdict.SetAside)",
    "if (false)",
  ],
  "rule 3, having an unknown row wait": [
    "query/collection/pending-creations.ts",
    "if (!copy) continue;",
    "if (true) continue;",
  ],
  "rule 5, loading again": [
    "query/collection/list-binding.ts",
    "this.bridge.writerEnded(run, RefetchReason.RowsWritten);",
    "",
  ],
};

const check = async (t, rule) => {
  t.mock.method(console, "error", () => {});
  const { rowSchedules } = await mutant("test/support/row-schedules.js", rule);
  return fc.check(rowSchedules(fc), { seed: 1, numRuns: 400, endOnFailure: true });
};

it("the schedules of a collection hold with every rule in", async (t) => {
  assert.equal((await check(t, ["dev.ts", "", ""])).errorInstance, null);
});

for (const [name, rule] of Object.entries(RULES)) {
  it(`the schedules of a collection fail without ${name}`, async (t) => {
    assert.match((await check(t, rule)).errorInstance.message, /^Wrong: /);
  });
}

it("a first load shows a row without its edit in flight if rule 4, having it wait, is taken out", async () => {
  const likesWith = async (rule) =>
    (await mutant("test/query/first-load.js", rule)).likesAfterFirstLoad();
  const unchanged = ["dev.ts", "", ""];
  const withoutRule = [
    "query/resource/query-bridge.ts",
    ": overlay.isContested(response, arrival)",
    ": false",
  ];
  assert.deepEqual([await likesWith(unchanged), await likesWith(withoutRule)], [undefined, 0]);
});
