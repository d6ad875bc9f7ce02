import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { it } from "node:test";
import ts from "typescript";
import { contents, relink } from "../../scripts/site/pages.js";
import { entryFiles } from "../../scripts/source.js";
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

/** `export type { Fault }` exports a class as a type alone. */
const isValue = (exported, symbol) =>
  symbol.flags & ts.SymbolFlags.Value &&
  !exported.declarations.some(ts.isTypeOnlyImportOrExportDeclaration);

/** The names that the package exports. A namespace such as `use` stands for its members. */
function publicNames() {
  const program = ts.createProgram([...entryFiles.values()], {
    module: ts.ModuleKind.NodeNext,
    noLib: true,
  });
  const checker = program.getTypeChecker();
  const names = { values: [], types: [] };
  function collect(module, prefix) {
    for (const exported of checker.getExportsOfModule(module)) {
      const isAlias = exported.flags & ts.SymbolFlags.Alias;
      const symbol = isAlias ? checker.getAliasedSymbol(exported) : exported;
      if (symbol.flags & ts.SymbolFlags.ValueModule && !(symbol.flags & ts.SymbolFlags.Function))
        collect(symbol, `${exported.name}.`);
      else names[isValue(exported, symbol) ? "values" : "types"].push(prefix + exported.name);
    }
  }
  for (const file of entryFiles.values()) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file));
    if (module) collect(module, "");
  }
  return names;
}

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

it("shows the service worker that the demo runs", () => {
  const code = (text) => text.replace(/\/\*[^]*?\*\/|^\s*\/\/.*|\s|,(?=\s*\))/gm, "");
  const demo = readFileSync("demo/service-worker.js", "utf8")
    .replace(/const CACHE.*/, "")
    .replace("CACHE", '"page"');
  const shown = code(pages["docs/how-to/service-worker.md"]);
  assert.ok(shown.includes(code(demo)));
  assert.ok(shown.includes(code(readFileSync("demo/register-worker.js", "utf8"))));
});
