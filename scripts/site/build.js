/** Builds the site from `docs/` and the built package. A broken link fails it. */
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { build as bundle } from "esbuild";
import { build } from "vitepress";
import { examples, helpers, pages } from "../manual.js";
import { packInto } from "../pack.js";
import { root } from "../tools.js";
import { namesByEntry } from "./exported.js";
import { MOVED } from "./moved.js";
import { PLAYABLE, contents, nameOf, relink, withPlayLinks } from "./pages.js";
import { base, folder, staged } from "./places.js";

function write(path, content) {
  mkdirSync(dirname(join(staged, path)), { recursive: true });
  writeFileSync(join(staged, path), content);
}

/** A picture goes beside the pages, and a source file gets a page. Returns its path on the site. */
function include(path) {
  const content = readFileSync(join(root, path));
  if (path.endsWith(".png")) {
    for (const folder of ["", "public/"]) write(folder + posix.basename(path), content);
    return posix.basename(path);
  }
  const name = `source/${path.replace(/\W/g, "-")}.md`;
  const language = posix.extname(path).slice(1);
  const text = `# ${path}\n\n\`\`\`\`${language}\n${content}\`\`\`\`\n`;
  write(name, `---\nsearch: false\n---\n\n${text}`);
  write(`public/${name}`, text);
  return name;
}

function writeManual() {
  for (const [page, text] of Object.entries(pages)) {
    const linked = relink(page, text, include);
    write(`${nameOf(page)}.md`, withPlayLinks(page, linked));
    write(`public/${nameOf(page)}.md`, linked);
  }
  for (const [old, name] of Object.entries(MOVED)) {
    const address = `${base}${name}.html`;
    write(
      `public/${old}.html`,
      `<!doctype html><title>Moved</title><meta http-equiv="refresh" content="0; url=${address}"><a href="${address}">This page has moved.</a>`,
    );
  }
}

function writeIndexForModels() {
  const { description } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const line = ({ title, name, about }) => `- [${title}](${base}${name}.md): ${about}\n`;
  const parts = contents.map(({ title, pages }) => `## ${title}\n\n${pages.map(line).join("")}`);
  write("public/llms.txt", [`# Marea\n\n> ${description}\n`, ...parts].join("\n"));
}

/**
 * The frame has no origin, so a browser would hide the errors of any script that it loaded from the
 * site. That is why its scripts are inline.
 */
async function writeFrame() {
  const { outputFiles } = await bundle({
    entryPoints: [join(folder, "frame/index.js")],
    loader: { ".css": "text" },
    bundle: true,
    minify: true,
    write: false,
  });
  const scripts = [readFileSync(join(root, "dist/marea.all.dev.js"), "utf8"), outputFiles[0].text]
    .map((code) => `<script>${code.replace(/<(?=\/?script|!--)/gi, "\\x3c")}</script>`)
    .join("");
  const page = readFileSync(join(folder, "frame/index.html"), "utf8");
  write(
    "public/frame.html",
    page.replace("<!-- scripts -->", () => scripts),
  );
}

rmSync(dirname(staged), { recursive: true, force: true });
cpSync(join(folder, "pages"), staged, { recursive: true });
writeManual();
writeIndexForModels();
// The site offers the package itself, so that its install command works as it stands.
packInto(join(staged, "public/marea.tgz"));
const files = { ...examples, ...helpers };
write("examples.json", JSON.stringify({ playable: PLAYABLE, files, exported: namesByEntry() }));
await writeFrame();
await build(folder);
