/** Prints the gzipped sizes in kB, and fails if one is over its budget. */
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

const withCollection = await page("marea-collection", /^@tanstack/);

const withSync = await bundled("bench/sizes/marea-sync.js");
if (withSync.includes("marea-outbox")) stop("sync and rest have pulled in the outbox.");

const withReact = await bundled("bench/sizes/marea-react.js", /^react/);
if (withReact.includes("lit$")) stop("marea/sync and marea/react have pulled in Lit.");

const sizes = [
  { name: "A counter element", size: counter, budget: 38.6 },
  { name: "The same without Lit", size: await page("counter", LIT) },
  {
    name: "An element with a resource",
    size: await page("marea-query"),
    budget: 54.6,
  },
  {
    name: "An offline list with a collection",
    size: await page("marea-offline"),
    budget: 95.5,
  },
  {
    name: "What sync and rest add to a list",
    size: gzipped(withSync) - (await page("marea-ids")),
    budget: 30,
  },
  { name: "An offline application on marea/sync", size: await page("marea-app"), budget: 124 },
  { name: "The same with Lit and TanStack DB", size: await page("tanstack-app") },
  { name: "marea/sync with marea/react, apart from React", size: gzipped(withReact) },
  { name: "dist/marea.js", size: file("marea.js"), budget: 50.5 },
  { name: "dist/marea.all.js", size: file("marea.all.js"), budget: 154.5 },
  {
    name: "dist/marea.all.module.js",
    size: file("marea.all.module.js"),
    budget: 154.5,
  },
  { name: "dist/marea.all.dev.js", size: file("marea.all.dev.js") },
  { name: "What a resource adds to query-core", size: query - counter },
  { name: "What a collection adds to that", size: withCollection - query },
  { name: "A Lit element with Task", size: await page("lit-task") },
  { name: "A Lit element with query-core", size: await page("lit-query") },
];

for (const { name, size, budget } of sizes) {
  const verdict = size > budget ? `, over its budget of ${budget}` : "";
  console.log(`${name}: ${size.toFixed(2)} kB${verdict}`);
}
const missed = sizes.filter(({ size, budget }) => size > budget);
if (missed.length) {
  stop(`These are over their budgets: ${missed.map(({ name }) => name).join("; ")}.`);
}
