/** Reads the manual, and turns its examples into files. */
import { readFileSync, readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { build } from "esbuild";
import { root } from "../../scripts/tools.js";

const names = readdirSync(join(root, "docs")).filter((name) => name.endsWith(".md"));

/** The text of each page, by its path. */
export const pages = Object.fromEntries(
  ["README.md", ...names.map((name) => `docs/${name}`)].map((path) => [
    path,
    readFileSync(join(root, path), "utf8"),
  ]),
);

/** The `ts` blocks as files, such as `docs/tutorial/todos.ts`. `docs/architecture.md` says how. */
export const examples = {};
for (const [page, text] of Object.entries(pages)) {
  let file;
  for (const { 1: code, index } of text.matchAll(/^```ts\n([^]*?)^```/gm)) {
    const name = /^\/\/ ([\w.-]+)\.[jt]s\n/.exec(code)?.[1];
    if (name || !file || code.startsWith("import")) {
      const line = text.slice(0, index).split("\n").length;
      file = `${page.replace(/\.md$/, "")}/${name ?? `line-${line}`}.ts`;
    }
    examples[file] = (examples[file] ?? "") + code;
  }
}

/** An example with all that it imports, as JavaScript. It exports Marea's `create` too. */
export async function bundle(file, options) {
  const manual = {
    name: "manual",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^/ }, ({ path, importer, namespace, kind }) => {
        if (kind === "entry-point") return { path, namespace: "manual" };
        if (namespace !== "manual" || !path.startsWith(".")) return undefined;
        return { path: posix.join(importer, "..", path.replace(/js$/, "ts")), namespace };
      });
      onLoad({ filter: /^/, namespace: "manual" }, ({ path }) => ({
        contents: `${examples[path]}export { create } from "marea";`,
        loader: "ts",
        resolveDir: root,
      }));
    },
  };
  const { outputFiles } = await build({
    entryPoints: [file],
    bundle: true,
    format: "esm",
    write: false,
    ...options,
    plugins: [...(options?.plugins ?? []), manual],
  });
  return outputFiles[0].text;
}

/** Runs an example in this process, with the same copy of Marea as the test. */
export async function load(file) {
  const code = await bundle(file, { packages: "external", platform: "node" });
  const linked = code.replace(/from "(marea.*)"/g, (_, id) => `from "${import.meta.resolve(id)}"`);
  return import(`data:text/javascript,${encodeURIComponent(linked)}`);
}
