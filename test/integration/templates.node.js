import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { it } from "node:test";
import { create, ts } from "@custom-elements-manifest/analyzer";
import { generateJsxTypes } from "@wc-toolkit/jsx-types";
import { manifest } from "marea/manifest";
import { root } from "../../scripts/tools.js";
import { blockAfter, examples } from "../support/manual.js";

/** Checks the files as a project of their own. Gives the errors, as `file: message`. */
function check(t, files) {
  const folder = mkdtempSync(join(tmpdir(), "marea-templates-"));
  t.after(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules/marea"), "junction");
  for (const name of ["vue", "@types"])
    symlinkSync(join(root, "node_modules", name), join(folder, "node_modules", name), "junction");
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    types: [],
    jsx: "react-jsx",
    module: "preserve",
    target: "es2023",
  };
  files["tsconfig.json"] = JSON.stringify({ compilerOptions });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const args = [join(root, "node_modules/vue-tsc/bin/vue-tsc.js")];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  assert.equal(stderr, "");
  return [...stdout.matchAll(/^(\S+)\(\d+,\d+\): error TS\d+: (.*)/gm)].map(
    ([, file, message]) => `${file}: ${message}`,
  );
}

const block = (language) => blockAfter("docs/how-to/react-and-vue.md", "", language);

it("checks a tag's props and events in React and in Vue, as the manual shows", (t) => {
  const errors = check(t, {
    "card.ts": examples["docs/how-to/react-and-vue/card.ts"],
    "good.tsx": block("tsx"),
    "control.tsx": `export const card = <x-card name="a" onname-change={(event) => event.target.userId + event.currentTarget.userId} />;`,
    "good.vue": block("vue"),
    "bad.tsx": `export const card = <x-card userId="7" onname-change={(event) => event.detail.toFixed()} />;`,
    "bad.vue": `<script setup lang="ts"></script><template><x-card :userId="'7'" @name-change="$event.detail.toFixed()" /></template>`,
  });
  const expected = ["tsx", "vue"].flatMap((kind) => [
    `bad.${kind}: Type 'string' is not assignable to type 'number'.`,
    `bad.${kind}: Property 'toFixed' does not exist on type 'string'. Did you mean 'fixed'?`,
  ]);
  assert.deepEqual(errors.sort(), expected.sort());
});

function manifestOf(text) {
  const modules = [ts.createSourceFile("disclosure.ts", text, ts.ScriptTarget.Latest, true)];
  return create({ modules, plugins: [manifest()] });
}

const disclosure = examples["docs/how-to/components/disclosure.ts"];

it("checks props through JSX types that are generated from the manifest", (t) => {
  const outdir = mkdtempSync(join(tmpdir(), "marea-jsx-"));
  t.after(() => rmSync(outdir, { recursive: true }));
  const options = { outdir, componentTypePath: () => "./disclosure.js" };
  const errors = check(t, {
    "disclosure.ts": disclosure,
    "generated.d.ts": generateJsxTypes(manifestOf(disclosure), options),
    "good.tsx": `export const one = <x-disclosure tone="loud" />;`,
    "bad.tsx": `export const one = <x-disclosure tone="shrill" />;`,
  });
  assert.equal(errors.length, 1, errors.join("\n"));
  assert.match(errors[0], /^bad\.tsx: .*"shrill"/);
});

it("warns while making a manifest whose class is no type", (t) => {
  const { mock } = t.mock.method(console, "warn", () => {});
  manifestOf(disclosure);
  manifestOf(disclosure.replace(/export type Disclosure.*/, ""));
  assert.equal(mock.callCount(), 1);
  assert.match(mock.calls[0].arguments[0], /Add: export type Disclosure = /);
});
