import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { it } from "node:test";
import { root } from "../../scripts/tools.js";
import { compile } from "../support/compile.js";
import { examples, pages } from "../support/manual.js";

it("compiles every TypeScript example in the manual, and would notice one that is wrong", () => {
  const errors = compile({ ...examples, "docs/wrong.ts": 'import { nonsense } from "marea";' });
  assert.deepEqual(
    errors.map((error) => (error.file === "docs/wrong.ts" ? "wrong" : error)),
    ["wrong"],
  );
  assert.ok(Object.keys(examples).length > 30);
});

it("has no link that leads nowhere", () => {
  const slug = (title) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  const anchors = (page) => [...pages[page].matchAll(/^#+ (.*)/gm)].map(([, title]) => slug(title));
  const broken = Object.entries(pages).flatMap(([page, text]) =>
    [...text.replace(/`[^`]*`/g, "").matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)]
      .filter(([, path, anchor]) => {
        const target = path ? posix.join(page, "..", path) : page;
        return !existsSync(join(root, target)) || (anchor && !anchors(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  assert.deepEqual(broken, []);
});

it("names in the reference all that the main entry exports", async () => {
  const names = Object.keys(await import("marea"));
  assert.deepEqual(
    names.filter((name) => !pages["docs/api.md"].includes(`\`${name}\``)),
    [],
  );
});
