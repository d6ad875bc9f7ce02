/** Prints the gzipped sizes, and fails if one is over its budget. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "vite";
import { root, stop } from "./tools.js";

async function bundled(input, ...external) {
  const { output } = await build({
    root,
    configFile: false,
    logLevel: "error",
    build: {
      write: false,
      modulePreload: false,
      rollupOptions: { input, external, preserveEntrySignatures: "strict" },
    },
  });
  return output[0].code;
}

const counter = (...external) => bundled("bench/sizes/counter.js", ...external);
const file = (name) => readFileSync(join(root, "dist", name));
const gzipped = (code) => gzipSync(code, { level: 9 }).length / 1000;

const LIT = /^(lit|@lit\/context)(\/|$)/;

const sizes = [
  ["A counter element, bundled by Vite", await counter(), 34],
  ["The same without Lit", await counter(LIT)],
  ["The same without Lit and Immer", await counter(LIT, /vendor\/immer\.js$/)],
  ["dist/marea.js", file("marea.js"), 39.5],
  ["dist/marea.all.js", file("marea.all.js"), 69],
  ["dist/marea.all.module.js", file("marea.all.module.js"), 69],
  ["dist/marea.all.dev.js", file("marea.all.dev.js"), 180],
].map(([name, code, budget]) => [name, gzipped(code), budget]);

const withQuery = await bundled("bench/sizes/marea-query.js", /^@tanstack/);
sizes.push(["What marea/query adds to query-core", gzipped(withQuery) - sizes[0][1], 3]);
for (const [name, input] of [
  ["The counter with a resource, and query-core", "marea-query"],
  ["A Lit element with Task", "lit-task"],
  ["A Lit element with query-core", "lit-query"],
]) {
  sizes.push([name, gzipped(await bundled(`bench/sizes/${input}.js`))]);
}

for (const [name, size] of sizes) console.log(`${name}: ${size.toFixed(1)} kB`);
const over = sizes.find(([, size, budget]) => size > budget);
if (over) stop(`${over[0]} is over its budget of ${over[2]} kB.`);
