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

const gzipped = (code) => gzipSync(code, { level: 9 }).length / 1000;
const page = async (name, ...external) =>
  gzipped(await bundled(`bench/sizes/${name}.js`, ...external));
const file = (name) => gzipped(readFileSync(join(root, "dist", name)));

const LIT = /^(lit|@lit\/context)(\/|$)/;
const counter = await page("counter");

const sizes = [
  ["A counter element, bundled by Vite", counter, 34],
  ["The same without Lit", await page("counter", LIT)],
  ["The same without Lit and Immer", await page("counter", LIT, /vendor\/immer\.js$/)],
  ["dist/marea.js", file("marea.js"), 39.5],
  ["dist/marea.all.js", file("marea.all.js"), 69],
  ["dist/marea.all.module.js", file("marea.all.module.js"), 69],
  ["dist/marea.all.dev.js", file("marea.all.dev.js"), 180],
  ["What marea/query adds to query-core", (await page("counter-query", /^@tanstack/)) - counter, 3],
  ["An element with a resource, and query-core", await page("marea-query")],
  ["A Lit element with Task", await page("lit-task")],
  ["A Lit element with query-core", await page("lit-query")],
];

for (const [name, size] of sizes) console.log(`${name}: ${size.toFixed(1)} kB`);
const over = sizes.find(([, size, budget]) => size > budget);
if (over) stop(`${over[0]} is over its budget of ${over[2]} kB.`);
