/** Runs the manual's examples. */
import { posix } from "node:path";
import { build } from "./esbuild.js";
import { examples, helpers } from "../../scripts/manual.js";
import { root } from "../../scripts/tools.js";

export { blockAfter, examples, helpers, pages } from "../../scripts/manual.js";

/** An example with all that it imports, as JavaScript. It exports Marea's `create` too. `edit` changes its text first. */
export async function bundle(file, { edit = (code) => code, ...options } = {}) {
  const files = { ...helpers, ...examples, [file]: edit(examples[file]) };
  const manual = {
    name: "manual",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^/ }, ({ path, importer, namespace, kind }) => {
        if (kind === "entry-point") return { path, namespace: "manual" };
        if (namespace !== "manual" || !path.startsWith(".")) return undefined;
        return { path: posix.join(importer, "..", path.replace(/js$/, "ts")), namespace };
      });
      onLoad({ filter: /^/, namespace: "manual" }, ({ path }) => ({
        contents: `${files[path]}export { create } from "marea";`,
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
    plugins: [...(options.plugins ?? []), manual],
  });
  return outputFiles[0].text;
}

/** Runs an example in this process, with the same copy of Marea as the test. */
export async function load(file) {
  const code = await bundle(file, { packages: "external", platform: "node" });
  const linked = code.replace(/from "(marea.*)"/g, (_, id) => `from "${import.meta.resolve(id)}"`);
  return import(`data:text/javascript,${encodeURIComponent(linked)}`);
}
