import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { it } from "node:test";
import { root } from "../../scripts/tools.js";

// The last runs each file in a realm of its own, as Jest does.
for (const [environment, pool] of [
  ["happy-dom", "forks"],
  ["jsdom", "forks"],
  ["jsdom", "vmForks"],
]) {
  it(`runs a user's unit test under Vitest with ${environment}, in ${pool}`, () => {
    const args = [
      "run",
      "unit.spec.js",
      "--environment",
      environment,
      "--pool",
      pool,
      "--no-cache",
    ];
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      ["node_modules/vitest/vitest.mjs", ...args],
      {
        cwd: root,
        encoding: "utf8",
      },
    );
    assert.equal(status, 0, stdout + stderr);
    assert.doesNotMatch(stderr, /scheduled an update|Marea \[/);
  });
}
