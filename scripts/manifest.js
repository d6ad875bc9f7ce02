/** Writes `custom-elements.json`. With `--check` it fails instead if that file is out of date. */
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { create, ts } from "@custom-elements-manifest/analyzer";
import { manifest } from "marea/manifest";
import { root, stop } from "./tools.js";

const demo = readdirSync(join(root, "demo"), { recursive: true })
  .filter((name) => name.endsWith(".ts"))
  .map((name) => `demo/${name.replaceAll("\\", "/")}`);
const modules = ["src/element/scope.ts", ...demo.sort()].map((path) =>
  ts.createSourceFile(path, readFileSync(join(root, path), "utf8"), ts.ScriptTarget.Latest, true),
);

const result = create({ modules, plugins: [manifest()] });
const defines = (entry) => entry.kind === "custom-element-definition";
result.modules = result.modules
  .map((module) => ({
    ...module,
    declarations: module.declarations.filter((declaration) => declaration.customElement),
    exports: module.exports.filter(defines),
  }))
  .filter((module) => module.declarations.length);

const file = join(root, "custom-elements.json");
const text = `${JSON.stringify(result, null, 2)}\n`;
if (!process.argv.includes("--check")) writeFileSync(file, text);
else if (readFileSync(file, "utf8") !== text)
  stop("custom-elements.json is stale: npm run manifest");
