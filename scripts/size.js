/**
 * Prints the gzipped sizes, and fails if one is over its budget. Where a budget is missed, the size
 * that was reached stands beside it: the miss is printed at each run, and any growth fails.
 */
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

const query = await page("counter-query", /^@tanstack/);

const sizes = [
  ["A counter element, bundled by Vite", counter, 35, 36.6],
  ["The same without Lit", await page("counter", LIT)],
  ["The same without Lit and Immer", await page("counter", LIT, /vendor\/immer\.js$/)],
  ["dist/marea.js", file("marea.js"), 43, 47],
  ["dist/marea.all.js", file("marea.all.js"), 69, 98.1],
  ["dist/marea.all.module.js", file("marea.all.module.js"), 69, 98.1],
  ["dist/marea.all.dev.js", file("marea.all.dev.js"), 180, 237],
  ["What a resource adds to query-core", query - counter, 3, 6.9],
  [
    "What a collection adds to that",
    (await page("marea-collection", /^@tanstack/)) - query,
    4.5,
    7.1,
  ],
  ["An element with a resource, and query-core", await page("marea-query")],
  ["A Lit element with Task", await page("lit-task")],
  ["A Lit element with query-core", await page("lit-query")],
];

for (const [name, size, budget] of sizes)
  console.log(
    `${name}: ${size.toFixed(1)} kB${size > budget ? `, which misses its budget of ${budget}` : ""}`,
  );
const grown = sizes.find(([, size, budget, reached = budget]) => size > reached);
if (grown) stop(`${grown[0]} has grown past ${grown[3] ?? grown[2]} kB.`);
