import { execFileSync } from "node:child_process";
import { posix } from "node:path";
import { root } from "./tools.js";
import { inlineImmer } from "./inline-immer.js";

/** The last release, which benchmarks and tests run beside the present code. */
export const RELEASE = "88c8e83";
/** The last release whose outbox wrote only format 1. */
export const FORMAT_1_RELEASE = "e5602d6";

const show = (path, release) =>
  execFileSync("git", ["show", `${release}:${path}`], {
    cwd: root,
    encoding: "utf8",
    stdio: "pipe",
  });

/** Whether this clone has its history. */
export function hasRelease() {
  try {
    return !!show("package.json", FORMAT_1_RELEASE);
  } catch {
    return false;
  }
}

/** An esbuild plugin that has `name` and its sub-paths import the release's production build, made from git. */
export const released = (name = "released", release = RELEASE) => ({
  name: "released",
  setup({ onResolve, onLoad }) {
    const namespace = "released";
    onResolve({ filter: new RegExp(`^${name}(/|$)`) }, ({ path }) => ({
      path: `src${path.slice(name.length)}/index.ts`,
      namespace,
    }));
    onResolve({ filter: /^(\.|immer\/internal)/, namespace }, ({ path, importer }) => ({
      path: path.startsWith(".") ? posix.join(importer, "..", path.replace(/js$/, "ts")) : path,
      namespace,
    }));
    onLoad({ filter: /^/, namespace }, async ({ path }) => {
      const immer = inlineImmer("production");
      const contents = path.startsWith("src")
        ? show(path, release)
        : await immer.load(immer.resolveId(path));
      return {
        contents: contents.replace("DEV: boolean = true", "DEV = false"),
        loader: "ts",
        resolveDir: root,
      };
    });
  },
});
