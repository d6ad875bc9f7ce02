import assert from "node:assert/strict";

import { it } from "node:test";

import { importInternal } from "../support/mutant.js";

const { Verdict, isContested, judge, mayHold } = await importInternal("query/overlap/verdict.ts");

it("takes an answer that nothing contests, and otherwise keeps what is known or waits for a while", () => {
  const rows = [
    [false, false, false, Verdict.Take],
    [false, true, true, Verdict.Take],
    [true, true, false, Verdict.SetAside],
    [true, true, true, Verdict.SetAside],
    [true, false, false, Verdict.Wait],
    [true, false, true, Verdict.TakeInDoubt],
  ];
  for (const row of rows) assert.equal(judge(...row.slice(0, 3)), row[3], String(row));
});

it("counts a write against a load if it was sent, had not ended before that began, and touches it", () => {
  const contests = (write, touches = true) => isContested([write], 10, () => touches);
  assert.deepEqual(
    [{}, { sent: 1, ended: 9 }, { sent: 1, ended: 11 }, { sent: 1 }, { sent: 12 }].map((one) =>
      contests(one),
    ),
    [false, false, true, true, true],
  );
  assert.equal(contests({ sent: 1 }, false), false);
});

it("takes data to hold a write only if it came after that was sent", () => {
  assert.deepEqual(
    [{}, { sent: 9 }, { sent: 11 }].map((write) => mayHold(10, write)),
    [false, true, false],
  );
});

const { membershipOf } = await importInternal("query/collection/membership.ts");
const FILTERED = { hasWhere: true, grows: true };
const SEARCH = { hasWhere: false, grows: false };

for (const [title, row, list, expected] of [
  ["a listed row", { isListed: true }, FILTERED, "in"],
  ["a row that only `where` would let in", { isListed: false, belongs: true }, FILTERED, "out"],
  ["a removed row", { isListed: true, isRemoved: true, mayBeDuplicate: true }, FILTERED, "out"],
  ["a possible duplicate", { isListed: true, mayBeDuplicate: true }, FILTERED, "held back"],
  ["a row that has moved out", { isListed: true, since: "moved", belongs: false }, FILTERED, "out"],
  ["a row that has moved in", { isListed: false, since: "moved", belongs: true }, FILTERED, "in"],
  ["a new row, in a search", { isListed: false, since: "moved", belongs: true }, SEARCH, "out"],
  [
    "a written row that a refetch lacks",
    { isListed: false, wasListed: true, since: "written" },
    SEARCH,
    "in",
  ],
  [
    "a written row that a search gains",
    { isListed: true, since: "written", belongs: true },
    SEARCH,
    "out",
  ],
  [
    "a written row that a filter gains",
    { isListed: true, since: "written", belongs: true },
    FILTERED,
    "in",
  ],
]) {
  it(`decides that ${title} is ${expected}`, () => assert.equal(membershipOf(row, list), expected));
}
