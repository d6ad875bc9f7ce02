import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { sourceForEsbuild } from "../../scripts/source.js";
import { root } from "../../scripts/tools.js";

/** The esbuild plugins for a copy of Marea that has one rule taken out, to show that a test notices. */
export function withoutRule([file, rule, replacement]) {
  const path = join(root, "src", file);
  const source = readFileSync(path, "utf8");
  assert.ok(source.includes(rule), `${file} no longer has: ${rule}`);
  const contents = source.replace(rule, replacement);
  const mutate = {
    name: "mutate",
    setup: ({ onLoad }) =>
      onLoad({ filter: /\.ts$/ }, (one) => (one.path === path ? { contents, loader: "ts" } : null)),
  };
  return [mutate, sourceForEsbuild];
}

/** Imports a module on such a copy. */
export async function mutant(entry, rule) {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    conditions: ["development"],
    plugins: withoutRule(rule),
    ...{ bundle: true, format: "esm", platform: "node", target: "es2022", write: false },
    ignoreAnnotations: true,
  });
  const code = Buffer.from(`${outputFiles[0].text}\n//# sourceURL=mutant.js`).toString("base64");
  return import(`data:text/javascript;base64,${code}`);
}

/** Imports a file of `src/` that no entry point exports. */
export const importInternal = (file) => mutant(`src/${file}`, [file, "", ""]);
