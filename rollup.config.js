import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import terser from "@rollup/plugin-terser";
import { transform } from "esbuild";
import { inlineImmer } from "./scripts/inline-immer.js";

const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
const entries = Object.values(exports)
  .filter((entry) => entry.development)
  .map((entry) => entry.development.replace("./dist/development", "src").replace(/js$/, "ts"));

/** Compiles TypeScript, and fixes which build this is. */
function compile(mode) {
  return {
    name: "compile",
    resolveId(id, importer) {
      const isOwn = importer?.endsWith(".ts") && id.startsWith(".");
      return isOwn ? join(dirname(importer), id.replace(/\.js$/, ".ts")) : null;
    },
    async transform(code, id) {
      if (id.endsWith("dev.ts") && mode === "production") {
        code = code.replace("DEV: boolean = true", "DEV: boolean = false");
      }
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

const minify = (module) =>
  terser({ module, ecma: 2022, compress: { passes: 2 }, format: { comments: false } });

function onwarn(warning) {
  throw new Error(warning.message);
}

/** One file for each source file, so that a bundler keeps only what is used. */
function modules(mode) {
  return {
    input: entries,
    external:
      /^(lit|@lit\/context|@lit-labs\/ssr|@shoelace-style\/shoelace|@tanstack\/query-core)(\/|$)/,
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
      plugins: mode === "production" ? [minify(true)] : [],
    },
  };
}

/** The main entry in one file, with Lit inside. */
function bundle(input, file, format, plugins = []) {
  return {
    input,
    plugins: [
      inlineImmer("production"),
      nodeResolve({ browser: true, exportConditions: ["production"] }),
      compile("production"),
      ...plugins,
    ],
    onwarn,
    output: { file, format, sourcemap: true, plugins: [minify(format === "es")] },
  };
}

export default [
  modules("development"),
  modules("production"),
  bundle("src/global.ts", "dist/marea.js", "iife", [
    licences(["immer", "devalue", "idb", "lit", "@lit/context"]),
  ]),
  bundle("src/index.ts", "dist/marea.module.js", "es"),
];
