/** Prints the gzipped sizes, Lit and Immer included, and fails if one is over its budget. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "vite";
import { root, stop } from "./tools.js";

const { output } = await build({
  root,
  configFile: false,
  logLevel: "error",
  build: { write: false, modulePreload: false, rollupOptions: { input: "bench/counter.js" } },
});

const sizes = [
  ["A counter element, bundled by Vite", output[0].code, 22],
  ["dist/marea.js", readFileSync(join(root, "dist/marea.js")), 26],
].map(([name, code, budget]) => ({
  name,
  budget,
  size: gzipSync(code, { level: 9 }).length / 1000,
}));

for (const { name, size, budget } of sizes)
  console.log(`${name}: ${size.toFixed(2)} kB of ${budget}`);
if (sizes.some(({ size, budget }) => size > budget)) stop("Over budget.");
