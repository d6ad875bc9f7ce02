import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { root } from "../../scripts/tools.js";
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

it("has no files in query/ that import each other in a circle, not even for types", () => {
  const folder = join(root, "src/query");
  const importsOf = (file) =>
    [...readFileSync(file, "utf8").matchAll(/from "(\.[^"]*)\.js"/g)]
      .map(([, path]) => join(file, "..", `${path}.ts`))
      .filter((path) => path.startsWith(folder));
  const cleared = new Set();
  const visit = (file, trail) => {
    assert.ok(!trail.includes(file), [...trail, file].join(" → "));
    if (!cleared.has(file)) for (const next of importsOf(file)) visit(next, [...trail, file]);
    cleared.add(file);
  };
  for (const name of readdirSync(folder, { recursive: true }))
    if (name.endsWith(".ts")) visit(join(folder, name), []);
  assert.ok(cleared.size > 20);
});
