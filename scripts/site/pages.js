/** Makes the site's pages from the manual's, which stay the one source. */
import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { blocksOf, examples, pages } from "../manual.js";
import { root } from "../tools.js";

/** As the repository's host makes them, so that one link works in both places. */
export const slug = (title) =>
  title
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");

const RENAMED = { "README.md": "overview", "docs/README.md": "contents" };

/** A page's path on the site, with no extension. */
export const nameOf = (page) => RENAMED[page] ?? page.replace(/^docs\/|\.md$/g, "");

/** The manual's three parts, each with its pages, as `docs/README.md` lists them. */
export const contents = pages["docs/README.md"]
  .split(/^## /m)
  .slice(1)
  .map((section) => ({
    title: section.split("\n")[0],
    pages: [...section.matchAll(/^\| \[(.*?)\]\((.*?)\) *\| (.*?) *\|$/gm)].map(
      ([, title, path, about]) => {
        const page = `docs/${path}`;
        return { title, page, name: nameOf(page), about };
      },
    ),
  }));

/** An example is complete if it has a file name and defines an element. */
const isComplete = (file) =>
  !/\/line-\d+\.ts$/.test(file) && examples[file].includes("create.element");

function playableOn({ page, title, part }) {
  const files = [...new Set(blocksOf(page, pages[page]).map(({ file }) => file))].filter(
    isComplete,
  );
  const titleOf = (file) => (files.length > 1 ? `${title}: ${posix.basename(file, ".ts")}` : title);
  return files.map((file) => [file, { title: titleOf(file), part, guide: nameOf(page) }]);
}

/** The examples that open in the playground, by file. */
export const PLAYABLE = Object.fromEntries(
  [
    ...contents.flatMap((part) => part.pages.map((page) => ({ ...page, part: part.title }))),
    { page: "README.md", title: "Overview", part: "Overview" },
  ].flatMap(playableOn),
);

/** Gives a page with links for the site, and calls `needs` with each other file that it links to. Throws at a broken one. */
export function relink(page, text, needs) {
  return text.replace(
    /```[^]*?```|`[^`\n]*`|\]\((?!https:)([^)#]*)(#[^)]*)?\)/g,
    (found, path, anchor = "") => {
      if (path === undefined) return found;
      const target = path ? posix.join(page, "..", path) : page;
      const anchors = [...(pages[target] ?? "").matchAll(/^#+ (.*)/gm)].map(
        ([, title]) => `#${slug(title)}`,
      );
      if (!existsSync(join(root, target)) || (anchor && !anchors.includes(anchor)))
        throw new Error(`${page} has a broken link: ${path}${anchor}`);
      const destination = target in pages ? `${nameOf(target)}.md${anchor}` : needs(target);
      return `](${linkFrom(page, destination)})`;
    },
  );
}

const linkFrom = (page, destination) =>
  `./${posix.relative(posix.dirname(nameOf(page)), destination)}`;

/** Puts a link to the playground under the first block of each example that can open there. */
export function withPlayLinks(page, text) {
  for (const { file, line, end } of blocksOf(page, text).toReversed()) {
    if (!(file in PLAYABLE) || line > 1) continue;
    const link = `[Open in the playground](${linkFrom(page, "playground.md")}?example=${file}){.play}`;
    text = `${text.slice(0, end)}\n\n${link}${text.slice(end)}`;
  }
  return text;
}
