import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { it } from "node:test";
import { root } from "../../scripts/tools.js";

const OLDEST = { "@lit-labs/ssr": "ssr-oldest", "@tanstack/query-core": "query-core-oldest" };
const hook = `export const resolve = (name, context, next) =>
  next(name.replace(/^@[^/]+\\/[^/]+/, (found) => (${JSON.stringify(OLDEST)})[found] ?? found), context);`;
const asUrl = (code) => `data:text/javascript,${encodeURIComponent(code)}`;
const register = asUrl(
  `import { register } from "node:module"; register(${JSON.stringify(asUrl(hook))});`,
);

for (const file of ["render", "loads"]) {
  it(`passes ${file}.node.js with the oldest renderer and query-core`, () => {
    const args = [
      "--expose-gc",
      "--import",
      register,
      "--test-reporter=tap",
      `test/ssr/${file}.node.js`,
    ];
    const env = { ...process.env, NODE_TEST_CONTEXT: undefined };
    const { stdout } = spawnSync(process.execPath, args, { cwd: root, env, encoding: "utf8" });
    assert.match(stdout, /# pass [1-9]\d*\n# fail 0/);
  });
}
