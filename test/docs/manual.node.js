import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { it } from "node:test";
import { publicNames } from "../../scripts/site/exported.js";
import { contents, relink } from "../../scripts/site/pages.js";

import { compile } from "../support/compile.js";
import { examples, helpers, pages } from "../support/manual.js";

it("compiles every TypeScript example in the manual, and would notice one that is wrong", () => {
  const errors = compile({
    ...examples,
    ...helpers,
    "docs/wrong.ts": 'import { nonsense } from "marea";',
  });
  assert.deepEqual(
    errors.map((error) => (error.file === "docs/wrong.ts" ? "wrong" : error)),
    ["wrong"],
  );
  assert.ok(Object.keys(examples).length > 30);
});

it("has no link that leads nowhere", () => {
  for (const [page, text] of Object.entries(pages)) relink(page, text, String);
  for (const link of ["nowhere.md", "README.md#nowhere"])
    assert.throws(() => relink("docs/README.md", `[a](${link})`, String), /broken link/);
});

it("lists every page in its contents", () => {
  const listed = contents.flatMap((part) => part.pages.map(({ page }) => page));
  assert.deepEqual([...listed, "README.md", "docs/README.md"].sort(), Object.keys(pages).sort());
});

it("has a reference entry for each public name, with an example and a link to its guide", () => {
  const { values, types } = publicNames();
  const entries = Object.entries(pages)
    .filter(([page]) => page.startsWith("docs/reference/"))
    .flatMap(([, text]) => text.split(/^## /m));
  const isDescribed = (name) =>
    entries.some(
      (entry) =>
        entry.split("\n")[0].includes(`\`${name}\``) &&
        entry.includes("```ts") &&
        /Guide:\s\[/.test(entry),
    );
  assert.ok(values.includes("use.retry") && types.includes("Db"));
  assert.deepEqual(
    values.filter((name) => !isDescribed(name)),
    [],
  );
  assert.deepEqual(
    types.filter((name) => !pages["docs/reference/types.md"].includes(`\`${name}\``)),
    [],
  );
});

it("has under 38,000 words", () => {
  const words = Object.values(pages)
    .join(" ")
    .split(/\s+/)
    .filter((word) => /\w/.test(word));
  assert.ok(words.length < 38_000, `It has ${words.length}.`);
});

it("shows the service worker that the demo runs", () => {
  const code = (text) => text.replace(/\/\*[^]*?\*\/|^\s*\/\/.*|\s|,(?=\s*\))/gm, "");
  const demo = readFileSync("demo/service-worker.js", "utf8")
    .replace(/const CACHE.*/, "")
    .replace("CACHE", '"page"');
  const shown = code(pages["docs/how-to/service-worker.md"]);
  assert.ok(shown.includes(code(demo)));
  assert.ok(shown.includes(code(readFileSync("demo/register-worker.js", "utf8"))));
});
