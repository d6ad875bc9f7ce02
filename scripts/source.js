/**
 * Lets tests import "marea" straight from `src/`, so that they run without a build. Each tool that
 * loads modules has an adapter here: esbuild, the browser test runner, and Node.
 */
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join, relative } from "node:path";
import { build } from "esbuild";
import { inlineImmer } from "./inline-immer.js";
import { root } from "./tools.js";

/** `npm test` sets this. With `--all`, or outside `npm test`, tests use the built package. */
export const usesSource = process.env.MAREA_SOURCE === "true";

const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/** The source file of each import path, such as "marea/query". */
export const entryFiles = new Map(
  Object.keys(exports)
    .filter((path) => exports[path].development)
    .map((path) => [`marea${path.slice(1)}`, join(root, "src", path, "index.ts")]),
);

export const IMMER = "immer/internal";

/** The module that the build puts behind `immer/internal`. */
export function immerModule(mode) {
  const plugin = inlineImmer(mode);
  return plugin.load(plugin.resolveId(IMMER));
}

/** Turns development warnings off in `src/dev.ts`, for the production build. */
export function withMode(source, mode) {
  if (mode === "development") return source;
  return source.replace("DEV: boolean = true", "DEV: boolean = false");
}

/** The adapter for esbuild. It follows the build's `conditions`, as the package's exports do. */
export const sourceForEsbuild = {
  name: "marea-source",
  setup({ initialOptions, onResolve, onLoad }) {
    const mode = initialOptions.conditions?.includes("development") ? "development" : "production";
    onResolve({ filter: /^marea(\/|$)/ }, ({ path }) => {
      if (initialOptions.packages === "external") return undefined;
      return { path: entryFiles.get(path) };
    });
    onResolve({ filter: /^immer\/internal$/ }, () => ({ path: IMMER, namespace: "immer" }));
    onLoad({ filter: /^/, namespace: "immer" }, async () => ({
      contents: await immerModule(mode),
    }));
    onLoad({ filter: /src[\\/]dev\.ts$/, namespace: "file" }, async ({ path }) => ({
      contents: withMode(await readFile(path, "utf8"), mode),
      loader: "ts",
    }));
  },
};

/**
 * The adapter for the browser test runner and the demo's server. It gives the development build,
 * bundled in memory, since a page takes seconds to load some hundred modules one by one.
 */
export function sourceForBrowser() {
  const folder = "/marea-source";
  const files = new Map();
  return {
    name: "marea-source",
    async serverStart() {
      const { outputFiles } = await build({
        entryPoints: Object.fromEntries(entryFiles),
        outdir: join(root, folder),
        external: [
          "lit",
          "@lit/*",
          "@lit-labs/*",
          "@shoelace-style/*",
          "@tanstack/*",
          "node:*",
          "react",
        ],
        conditions: ["development"],
        plugins: [sourceForEsbuild],
        bundle: true,
        splitting: true,
        format: "esm",
        target: "es2022",
        sourcemap: true,
        ignoreAnnotations: true,
        write: false,
      });
      for (const { path, text } of outputFiles) {
        files.set(`/${relative(root, path).replaceAll("\\", "/")}`, text);
      }
    },
    resolveImport: ({ source }) => (entryFiles.has(source) ? `${folder}/${source}.js` : undefined),
    serve: ({ path }) => files.get(path),
  };
}
