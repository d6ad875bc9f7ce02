/** Reads the manual, for its tests and for the site. */
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { root } from "./tools.js";

const names = readdirSync(join(root, "docs")).filter((name) => name.endsWith(".md"));

/** The text of each page, by its path. */
export const pages = Object.fromEntries(
  ["README.md", ...names.map((name) => `docs/${name}`)].map((path) => [
    path,
    readFileSync(join(root, path), "utf8"),
  ]),
);

/** A page's `ts` blocks, each with the file that it belongs to and its first line there. `docs/architecture.md` says how. */
export function blocksOf(page, text) {
  let [file, line] = [];
  return [...text.matchAll(/^```ts\n([^]*?)^```/gm)].map(({ 0: whole, 1: code, index }) => {
    const name = /^\/\/ ([\w.-]+)\.[jt]s\n/.exec(code)?.[1];
    if (name || !file || code.startsWith("import")) {
      file = `${page.replace(/\.md$/, "")}/${name ?? `line-${text.slice(0, index).split("\n").length}`}.ts`;
      line = 1;
    }
    const block = { file, code: `${code}\n`, line, end: index + whole.length };
    line += code.split("\n").length;
    return block;
  });
}

/** The examples as files, such as `docs/tutorial/todos.ts`. */
export const examples = {};
for (const [page, text] of Object.entries(pages))
  for (const { file, code } of blocksOf(page, text)) examples[file] = (examples[file] ?? "") + code;
