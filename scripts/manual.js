/** Reads the manual, for its tests and for the site. */
import { readFileSync, readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { root } from "./tools.js";

const paths = readdirSync(join(root, "docs"), { recursive: true })
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name.replaceAll("\\", "/")}`)
  .sort();

/** The text of each page, by its path. */
export const pages = Object.fromEntries(
  ["README.md", ...paths].map((path) => [path, readFileSync(join(root, path), "utf8")]),
);

/** A page's `ts` blocks, each with the file that it belongs to and its first line there. `docs/architecture.md` says how. */
export function blocksOf(page, text) {
  let file;
  let line;
  return [...text.matchAll(/^```ts\n([^]*?)^```/gm)].map(({ 0: whole, 1: code, index }) => {
    const name = /^\/\/ ([\w.-]+)\.[jt]s\n/.exec(code)?.[1];
    if (name || !file || code.startsWith("import")) {
      const lineInPage = text.slice(0, index).split("\n").length;
      file = `${page.replace(/\.md$/, "")}/${name ?? `line-${lineInPage}`}.ts`;
      line = 1;
    }
    const block = { file, code: `${code}\n`, line, end: index + whole.length };
    line += code.split("\n").length;
    return block;
  });
}

/** The examples as files, such as `docs/learn/sync/main.ts`. */
export const examples = {};
for (const [page, text] of Object.entries(pages)) {
  for (const { file, code } of blocksOf(page, text)) examples[file] = (examples[file] ?? "") + code;
}

/** Many pages import `./api.js`, which one page shows. For each of them, this stands in for that file. */
export const helpers = {};
const API = "docs/how-to/requests/api.ts";
for (const [file, code] of Object.entries(examples)) {
  if (!code.includes('"./api.js"')) continue;
  const folder = posix.dirname(file);
  helpers[`${folder}/api.ts`] =
    `export * from "${posix.relative(folder, API).replace(/ts$/, "js")}";\n`;
}

/** The first block of a language that comes after some words on a page. */
export function blockAfter(page, words, language) {
  const rest = pages[page].slice(pages[page].indexOf(words));
  return new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, "m").exec(rest)[1];
}
