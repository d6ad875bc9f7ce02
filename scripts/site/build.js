/** Builds the site from `docs/`, the source's comments and the built package. A broken link fails it. */
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { build as bundle } from "esbuild";
import { build } from "vitepress";
import { examples, pages } from "../manual.js";
import { root } from "../tools.js";
import { PLAYABLE, contents, nameOf, relink, withPlayLinks } from "./pages.js";
import { base, folder, staged } from "./places.js";
import { writeReference } from "./reference.js";

function write(path, content) {
  mkdirSync(dirname(join(staged, path)), { recursive: true });
  writeFileSync(join(staged, path), content);
}

/** A picture goes beside the pages, and a source file gets a page. Gives the link to it. */
function include(path) {
  const content = readFileSync(join(root, path));
  if (path.endsWith(".png"))
    return (write(posix.basename(path), content), `./${posix.basename(path)}`);
  const name = `source/${path.replace(/\W/g, "-")}.md`;
  write(
    name,
    `---\nsearch: false\n---\n\n# ${path}\n\n\`\`\`\`${posix.extname(path).slice(1)}\n${content}\`\`\`\`\n`,
  );
  return `./${name}`;
}

rmSync(dirname(staged), { recursive: true, force: true });
cpSync(join(folder, "pages"), staged, { recursive: true });
for (const [page, text] of Object.entries(pages)) {
  const linked = relink(page, text, include);
  write(`${nameOf(page)}.md`, withPlayLinks(page, linked));
  write(`public/${nameOf(page)}.md`, linked);
}

const { description } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const index = [
  { title: "Overview", name: "overview", about: "The problem, and where to start" },
  ...contents,
];
write(
  "public/llms.txt",
  `# Marea\n\n> ${description}\n\n## The manual\n\n${index.map(({ title, name, about }) => `- [${title}](${base}${name}.md): ${about}\n`).join("")}`,
);

write("examples.json", JSON.stringify({ titles: PLAYABLE, files: examples }));
write("public/marea.all.dev.js", readFileSync(join(root, "dist/marea.all.dev.js")));
await bundle({
  entryPoints: [join(folder, "frame/index.js")],
  bundle: true,
  minify: true,
  outfile: join(staged, "public/frame.js"),
});
await writeReference();
await build(folder);
