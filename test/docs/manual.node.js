import assert from "node:assert/strict";
import { it } from "node:test";
import { relink } from "../../scripts/site/pages.js";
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
  for (const [page, text] of Object.entries(pages)) relink(page, text, String);
  for (const link of ["nowhere.md", "api.md#nowhere"])
    assert.throws(() => relink("docs/api.md", `[a](${link})`, String), /broken link/);
});

it("names in the reference all that the main entry exports", async () => {
  const names = Object.keys(await import("marea"));
  assert.deepEqual(
    names.filter((name) => !pages["docs/api.md"].includes(`\`${name}\``)),
    [],
  );
});
