import { dirname, join } from "node:path";
import { createRequire } from "node:module";
import { build } from "esbuild";

const source = join(dirname(createRequire(import.meta.url).resolve("immer/package.json")), "src");
const id = join(source, "../../immer.js");

/**
 * A Rollup plugin for `immer/internal`: Immer's own source, unchanged, as one module. Its package
 * ships that source, whose `internal.ts` exports what the built files keep to themselves.
 */
export function inlineImmer(mode) {
  return {
    name: "inline-immer",
    resolveId: (name) => (name === "immer/internal" ? id : null),
    async load(wanted) {
      if (wanted !== id) return null;
      const { outputFiles } = await build({
        stdin: {
          contents: 'export * from "./internal"; export { enableMapSet } from "./plugins/mapset";',
          resolveDir: source,
        },
        define: { "process.env.NODE_ENV": JSON.stringify(mode) },
        bundle: true,
        format: "esm",
        target: "es2022",
        write: false,
      });
      return outputFiles[0].text;
    },
  };
}
