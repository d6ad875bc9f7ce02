import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import {
  existsSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
  symlinkSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, it } from "node:test";
import { build } from "esbuild";
import { packInto } from "../../scripts/pack.js";
import { root } from "../../scripts/tools.js";
import { open, serve } from "../support/page.js";

const folder = mkdtempSync(join(tmpdir(), "marea-consumer-"));
const installed = join(folder, "node_modules/marea");
const tarball = join(folder, "marea-0.1.0.tgz");
const npm = (cwd, ...args) =>
  execFileSync("npm", args, { cwd, stdio: "pipe", shell: process.platform === "win32" });

function tool(script, ...args) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [join(root, "node_modules", script), ...args],
    { cwd: folder, encoding: "utf8" },
  );
  assert.equal(status, 0, stdout + stderr);
}

const APP = `
  import { State, create, html } from "marea";
  import { bind } from "marea/forms";
  import { persist } from "marea/persist";
  export type * as AddOns from "marea/history";
  export type * as Outbox from "marea/outbox";
  export type * as Devtools from "marea/devtools";
  export type * as Manifest from "marea/manifest";
  export type * as Testing from "marea/testing";

  export type Module = { Model: { name: string }; Actions: ["rename", string]; Props: { greeting: string } };
  export const controller = create.controller<Module>((self) => {
    persist(self.store, { key: "name", version: 1 });
    return { rename: (name) => self.actions.produce((draft) => (draft.name = self.actions.pending(name, State.Updating))) };
  });
  export const view = create.view<Module>((self) =>
    html\`<input \${bind(self.model.name, self.actions.bound.rename)} /><p>\${self.props.greeting} \${self.model.name}</p>\`);
  export const Hello = create.element<Module>("x-hello", { model: { name: "" }, props: { greeting: { type: String } }, controller, view });
`;

before(() => {
  packInto(tarball);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  writeFileSync(join(folder, "app.ts"), APP);
  npm(folder, "install", "--prefer-offline", "--no-audit", tarball);
});
after(() => rmSync(folder, { recursive: true }));

it("installs with neither Immer nor an optional peer beside it", () => {
  assert.deepEqual(
    ["lit", "immer", "devalue", "@shoelace-style", "@tanstack", "idb", "react", "diff"].map(
      (name) => existsSync(join(folder, "node_modules", name)),
    ),
    [true, false, false, false, false, false, false, false],
  );
});

for (const [entry, peer] of [
  ["query", "@tanstack/query-core"],
  ["ssr", "@lit-labs/ssr"],
  ["react", "react"],
]) {
  it(`names the peer that marea/${entry} lacks`, () => {
    const args = ["--input-type=module", "--eval", `import "marea/${entry}"`];
    const { stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
    assert.ok(stderr.includes(`Cannot find package '${peer}'`), stderr);
  });
}

it("compiles a strict consumer that emits declarations, with its own types checked too", () => {
  tool(
    "typescript/bin/tsc",
    "app.ts",
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "--declaration",
    "--outDir",
    "out",
  );
  assert.match(readFileSync(join(folder, "out/app.d.ts"), "utf8"), /Hello: import\("marea"\)/);
});

it("runs an element from there", async (t) => {
  const { outputFiles, warnings } = await build({
    entryPoints: [join(folder, "app.ts")],
    bundle: true,
    format: "esm",
    write: false,
  });
  const files = {
    "/": `<script type="module" src="/app.js"></script><x-hello greeting="Hi"></x-hello>`,
    "/app.js": outputFiles[0].text,
  };
  const page = await open(t, await serve(t, files));
  await page.type("x-hello >>> input", "Ada");
  await page.shows("x-hello >>> p", "Hi Ada");
  assert.deepEqual([warnings, page.problems], [[], []]);
});

it("has the development warnings in its development build alone, and reads `process` in none", () => {
  const codeOf = (build) =>
    readdirSync(join(installed, "dist"), { recursive: true })
      .filter(
        (name) =>
          name.endsWith(".js") &&
          /^development|\.dev\.js$/.test(name) === (build === "development"),
      )
      .map((name) => readFileSync(join(installed, "dist", name), "utf8"))
      .join("\n");
  const [development, production] = [codeOf("development"), codeOf("production")];
  const rows = readFileSync(join(root, "docs/reference/warnings.md"), "utf8").matchAll(
    /^\| `([\w-]+)` +\| (\w+)/gm,
  );
  const documented = Object.fromEntries([...rows].map(([, code, where]) => [code, where]));
  const codes = [...development.matchAll(/\bwarn\(\s*"([\w-]+)"/g)].map(([, code]) => code);
  const found = Object.fromEntries(
    codes.map((code) => [code, production.includes(`"${code}"`) ? "both" : "development"]),
  );
  assert.deepEqual(found, documented);
  assert.doesNotMatch(development + production, /process\.env|\beval\(|new Function/);
});

it("renders marea/react on a server once React is beside it", (t) => {
  const peers = ["react", "react-dom"].map((name) => [
    join(root, "node_modules", name),
    join(folder, "node_modules", name),
  ]);
  for (const [from, to] of peers) symlinkSync(from, to, "junction");
  t.after(() => peers.forEach(([, to]) => unlinkSync(to)));
  const script = `import { create } from "marea"; import { useWatch } from "marea/react";
    import { createElement } from "react"; import { renderToString } from "react-dom/server";
    const store = create.store({ model: { name: "tide" }, controller: create.controller(() => ({})) });
    console.log(renderToString(createElement(() => useWatch(() => store.model.name))));`;
  const { stdout, stderr } = spawnSync(
    process.execPath,
    ["--input-type=module", "--eval", script],
    { cwd: folder, encoding: "utf8" },
  );
  assert.equal(stdout.trim(), "tide", stderr);
});

it("passes publint", () => tool("publint/src/cli.js", "run", tarball, "--strict"));

it("has the right types for each entry", () => {
  const plain = ["", ".module", ".all", ".all.module", ".all.dev"].map(
    (kind) => `./dist/marea${kind}.js`,
  );
  tool(
    "@arethetypeswrong/cli/dist/index.js",
    tarball,
    "--profile",
    "esm-only",
    "--no-definitely-typed",
    "--exclude-entrypoints",
    ...plain,
  );
});
