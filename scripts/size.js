/** Prints the gzipped sizes, and fails if one is over its budget. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "vite";
import { root, stop } from "./tools.js";

async function counter(...external) {
  const { output } = await build({
    root,
    configFile: false,
    logLevel: "error",
    build: {
      write: false,
      modulePreload: false,
      rollupOptions: { input: "bench/counter.js", external },
    },
  });
  return output[0].code;
}

const LIT = /^(lit|@lit\/context)(\/|$)/;

const sizes = [
  ["A counter element, bundled by Vite", await counter(), 29],
  ["The same without Lit", await counter(LIT)],
  ["The same without Lit and Immer", await counter(LIT, /vendor\/immer\.js$/)],
  ["dist/marea.js", readFileSync(join(root, "dist/marea.js")), 35],
];

for (const [name, code, budget] of sizes) {
  const size = gzipSync(code, { level: 9 }).length / 1000;
  console.log(`${name}: ${size.toFixed(1)} kB`);
  if (size > budget) stop(`That is over its budget of ${budget} kB.`);
}
