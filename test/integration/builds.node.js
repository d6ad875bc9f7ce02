import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { transform } from "esbuild";
import { build } from "vite";
import { root } from "../../scripts/tools.js";

const input = join(root, "test/integration/controllers-app.js");

/** Runs a program as a user's build of it would run. Gives its results, and its warnings' codes. */
function run(code, ...flags) {
  const { stdout, stderr, status } = spawnSync(
    process.execPath,
    ["--input-type=module", ...flags],
    { cwd: root, input: code, encoding: "utf8" },
  );
  assert.equal(status, 0, stderr);
  return [JSON.parse(stdout), [...new Set(stderr.match(/(?<=Marea \[)[\w-]+/g))].sort()];
}

const source = readFileSync(input, "utf8");
const RESULTS = {
  keyed: ["user", "team", "news"],
  inline: ["user", "team", "news"],
  marks: [false, true],
  sent: [1],
  text: "ab.",
};

it("gives the results as written, and warns of what a minifier would mix up", () => {
  const [{ helpers, ...results }, codes] = run(source, "--conditions=development");
  assert.deepEqual([results, helpers, codes], [RESULTS, RESULTS.keyed, ["needs-keys"]]);
});

it("gives the same under vite build, or asks for keys", async () => {
  const { output } = await build({
    root,
    configFile: false,
    logLevel: "error",
    build: { write: false, modulePreload: false, rollupOptions: { input, external: ["marea"] } },
  });
  const [{ helpers, ...results }, codes] = run(output[0].code);
  assert.deepEqual(results, RESULTS);
  assert.deepEqual(codes, String(helpers) === String(RESULTS.keyed) ? [] : ["needs-keys"]);
});

it("gives the same compiled to ES2016, with a warning of the hidden async", async () => {
  const { code } = await transform(source, { target: "es2016" });
  const [{ helpers, ...results }, codes] = run(code, "--conditions=development");
  assert.deepEqual(
    [results, helpers, codes],
    [RESULTS, RESULTS.keyed, ["hidden-async", "needs-keys"]],
  );
});
