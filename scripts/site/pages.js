/** Makes the site's pages of the manual's, which stay the one source. */
import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { blocksOf, pages } from "../manual.js";
import { root } from "../tools.js";

/** As the repository's host makes them, so that one link works in both places. */
export const slug = (title) =>
  title
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");

export const nameOf = (page) => (page === "README.md" ? "overview" : posix.basename(page, ".md"));

/** The examples that make an element, and so can open in the playground. */
export const PLAYABLE = {
  "docs/tutorial/todos.ts": "The tutorial's to-do list",
  "README/likes.ts": "Likes",
  "docs/recipes/list.ts": "Optimistic list",
  "docs/collections/tracker.ts": "A collection",
  "docs/recipes/skeleton.ts": "Skeleton",
  "docs/recipes/sign-up.ts": "Form errors",
};

/** The README's table of pages, which is in the order of learning. */
export const contents = [
  ...pages["README.md"].matchAll(/^\| \[(.*?)\]\((docs\/[\w-]+\.md)\) *\| (.*?) *\|$/gm),
].map(([, title, page, about]) => ({
  title,
  name: nameOf(page),
  about: about.replace(/\[(.*?)\]\(.*?\)/g, "$1"),
}));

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
      if (target in pages) return `](./${nameOf(target)}.md${anchor})`;
      return `](${needs(target)})`;
    },
  );
}

/** Puts a link to the playground under each block of an example that can open there. */
export function withPlayLinks(page, text) {
  for (const { file, line, end } of blocksOf(page, text).toReversed()) {
    if (file in PLAYABLE)
      text = `${text.slice(0, end)}\n\n[Open in the playground](./playground.md?example=${file}&line=${line})${text.slice(end)}`;
  }
  return text;
}
