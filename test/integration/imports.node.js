import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { root } from "../../scripts/tools.js";

for (const addOn of ["query", "outbox"]) {
  it(`has no files in ${addOn}/ that import each other in a circle, not even for types`, () => {
    const folder = join(root, "src", addOn);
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
}
