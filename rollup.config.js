import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import terser from "@rollup/plugin-terser";
import { transform } from "esbuild";
import { inlineImmer } from "./scripts/inline-immer.js";
import { entryFiles, withMode } from "./scripts/source.js";

/** Compiles TypeScript, and fixes which build this is. */
function compile(mode) {
  return {
    name: "compile",
    resolveId(id, importer) {
      const isOwn = importer?.endsWith(".ts") && id.startsWith(".");
      return isOwn ? join(dirname(importer), id.replace(/\.js$/, ".ts")) : null;
    },
    async transform(code, id) {
      if (id.endsWith("dev.ts")) code = withMode(code, mode);
      if (!id.endsWith(".ts") && !code.includes("process.env")) return null;
      const { code: compiled, map } = await transform(code, {
        loader: id.endsWith(".ts") ? "ts" : "js",
        target: "es2022",
        sourcemap: true,
        define: { "process.env.NODE_ENV": JSON.stringify(mode) },
      });
      return { code: compiled, map };
    },
  };
}

/** Inlined code travels with its licences. */
function licences(names) {
  const read = (name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`;
  return {
    name: "licences",
    generateBundle() {
      this.emitFile({
        type: "asset",
        fileName: "LICENSES.txt",
        source: names.map(read).join("\n\n"),
      });
    },
  };
}

/** The modules keep their `@__PURE__` comments, so that an app's bundler can drop what is unused. */
const minify = (module, { keepsAnnotations = false } = {}) =>
  terser({
    module,
    ecma: 2022,
    compress: { passes: 2 },
    format: { comments: false, preserve_annotations: keepsAnnotations },
  });

function onwarn(warning) {
  throw new Error(warning.message);
}

/** One file for each source file, so that a bundler keeps only what is used. */
function modules(mode) {
  return {
    input: [...entryFiles.values()],
    external:
      /^(node:async_hooks|react|lit|@lit\/context|@lit-labs\/ssr|@shoelace-style\/shoelace|@tanstack\/query-core)(\/|$)/,
    plugins: [inlineImmer(mode), compile(mode), nodeResolve()],
    // Otherwise files keep bare imports of each other, which bundlers warn of.
    treeshake: { moduleSideEffects: (id) => id.startsWith("@shoelace-style") },
    onwarn,
    output: {
      dir: `dist/${mode}`,
      preserveModules: true,
      preserveModulesRoot: "src",
      // npm leaves any folder called node_modules out of a package.
      entryFileNames: ({ name }) => `${name.replace(/^.*node_modules/, "vendor")}.js`,
      plugins: mode === "production" ? [minify(true, { keepsAnnotations: true })] : [],
    },
  };
}

/** One file with all that it needs inside, Lit included. */
function bundle(input, name, { mode = "production", plugins = [] } = {}) {
  const format = name.includes("module") ? "es" : "iife";
  return {
    input: `src/${input}.ts`,
    plugins: [
      inlineImmer(mode),
      nodeResolve({ browser: true, exportConditions: [mode] }),
      compile(mode),
      ...plugins,
    ],
    onwarn,
    output: {
      file: `dist/${name}.js`,
      format,
      sourcemap: mode === "production",
      plugins: mode === "production" ? [minify(format === "es")] : [],
    },
  };
}

const INLINED = ["immer", "devalue", "diff", "idb", "lit", "@lit/context", "@tanstack/query-core"];

export default [
  modules("development"),
  modules("production"),
  bundle("bundles/marea", "marea", { plugins: [licences(INLINED)] }),
  bundle("index", "marea.module"),
  bundle("bundles/marea-all", "marea.all"),
  bundle("bundles/all", "marea.all.module"),
  bundle("bundles/marea-all-dev", "marea.all.dev", { mode: "development" }),
];
