/** Module hooks that have Node import "marea" from `src/`. `register.js` installs them. */
import { readFile } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { transform } from "esbuild";
import { IMMER, entryFiles, immerModule, withMode } from "../source.js";

const IMMER_URL = "marea:immer";

export function resolve(specifier, context, next) {
  if (specifier === IMMER) return { url: IMMER_URL, shortCircuit: true };
  if (entryFiles.has(specifier)) return next(pathToFileURL(entryFiles.get(specifier)).href);
  const isWithinSource = context.parentURL?.endsWith(".ts") && specifier.startsWith(".");
  return next(isWithinSource ? specifier.replace(/\.js$/, ".ts") : specifier);
}

export async function load(url, context, next) {
  if (url !== IMMER_URL && !url.endsWith(".ts")) return next(url);
  const source = url === IMMER_URL ? await immerModule("production") : await compile(url);
  return { format: "module", source, shortCircuit: true };
}

async function compile(url) {
  const source = withMode(await readFile(new URL(url), "utf8"), "production");
  const { code } = await transform(source, { loader: "ts", target: "es2022" });
  return code;
}
