/** Runs the benchmarks and prints their tables. Arguments pick some of them by name. */
import { cpus } from "node:os";
import { inFreshPage } from "./fresh.js";
import { openBench } from "./page.js";

const { page, close } = await openBench();
const call = (name, ...args) =>
  page.evaluate((name, args) => globalThis.bench[name](...args), name, args);
const fixed = (value) => value.toFixed(value < 1 ? 3 : value < 10 ? 2 : 1);
const ratio = (a, b) => `${(a / b).toFixed(2)}×`;

function print(head, rows) {
  console.log(
    ["", ...[head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`)].join(
      "\n",
    ),
  );
}

const HEAD = [
  "Script, and with layout (ms)",
  "Marea",
  "Lit",
  "Solid",
  "Marea ÷ Lit",
  "Solid ÷ Lit",
];
const both = (cell) => `${cell(0)} (${cell(1)})`;
const compare = (name, { Marea, Lit, Solid }) => [
  name,
  ...[Marea, Lit, Solid].map((times) => both((i) => fixed(times[i]))),
  ...[Marea, Solid].map((times) => both((i) => ratio(times[i], Lit[i]))),
];

/** Prints each result beside its ratio to the one at `index`. */
function against(title, results, index) {
  const [base] = Object.values(results).at(index);
  print(
    [title, "Median", "Ratio"],
    Object.entries(results).map(([name, [value]]) => [name, fixed(value), ratio(value, base)]),
  );
}

/** Prints each kind of work at its two sizes. */
async function scaling(list, measure) {
  const rows = [];
  for (const name of await page.evaluate((list) => Object.keys(globalThis.bench[list]), list)) {
    const { sizes, times } = await call(measure, name);
    for (const [peer, [a, b]] of Object.entries(times))
      rows.push([
        name,
        peer,
        sizes.join("; "),
        fixed(a),
        fixed(b),
        ratio(b, a),
        ratio((times["marea/sync"] ?? times.Marea)[1], b),
      ]);
  }
  print(["Work", "Peer", "N", "Smaller (ms)", "Larger (ms)", "Growth", "Marea ÷ peer"], rows);
}

/** Prints the nine operations, each as `measure` gives it. */
async function table(measure) {
  const results = [];
  for (const name of await page.evaluate(() => Object.keys(globalThis.bench.OPERATIONS))) {
    results.push([name, await measure(name)]);
  }
  const mean = (peer) =>
    [0, 1].map(
      (i) =>
        results.reduce((product, [, result]) => product * result[peer][i], 1) **
        (1 / results.length),
    );
  results.push([
    "Geometric mean",
    { Marea: mean("Marea"), Lit: mean("Lit"), Solid: mean("Solid") },
  ]);
  print(
    HEAD,
    results.map((result) => compare(...result)),
  );
}

const SUITES = {
  fresh: () => table((name) => inFreshPage(page.browser(), page.url(), name)),
  table: () => table((name) => call("tableOperation", name)),
  async tick() {
    const results = await call("tick");
    print(
      ["One tick in 10,000 rows", "Script, and with layout (ms)", "÷ Lit"],
      Object.entries(results).map(([name, times]) => [
        name,
        both((i) => fixed(times[i])),
        both((i) => ratio(times[i], results.Lit[i])),
      ]),
    );
  },
  async inspector() {
    const results = await call("inspector");
    print(
      ["The inspector", "Median frame (ms)", "Longest (ms)", "Median ÷ closed"],
      Object.entries(results).map(([name, [usual, longest]]) => [
        name,
        fixed(usual),
        fixed(longest),
        ratio(usual, results.Closed[0]),
      ]),
    );
  },
  lines: () => scaling("LINES", "line"),
  collections: () => scaling("COLLECTIONS", "collections"),
  lists: () => scaling("BIG_LISTS", "bigList"),
  tables: () => scaling("TABLES", "tables"),
  requests: async () =>
    print(["Requests", "Plain", "With readFirst"], await call("requestsPerEdit")),
  stored: () => scaling("STORED", "stored"),
  async written() {
    const results = await call("bytesWritten");
    print(
      ["Written (kB)", "Marea", "Released", "Ratio"],
      results.map(([name, now, then]) => [name, fixed(now), fixed(then), ratio(now, then)]),
    );
  },
  parallel: async () =>
    against("500 stored edits, 100 ms for each request (ms)", await call("parallel"), 0),
  dispatch: async () => against("One dispatch (µs)", await call("dispatch"), -1),
  shapes: () => scaling("SHAPES", "shape"),
  data: () => scaling("SERVER_DATA", "serverData"),
  backlog: async () => against("Behind a slow request (ms)", await call("backlog"), 0),

  async heap() {
    const session = await page.createCDPSession();
    const used = async () => {
      for (let i = 0; i < 3; i++) await session.send("HeapProfiler.collectGarbage");
      return (await session.send("Runtime.getHeapUsage")).usedSize / 1000;
    };
    const rows = [];
    for (const name of await page.evaluate(() => Object.keys(globalThis.bench.CHURN))) {
      const churn = () => page.evaluate((name) => globalThis.bench.CHURN[name](), name);
      // The first round compiles code, which stays.
      await churn();
      const before = await used();
      await churn();
      const after = await used();
      rows.push([name, before.toFixed(0), after.toFixed(0), ratio(after, before)]);
    }
    print(["Heap (kB)", "Before", "After", "Ratio"], rows);
  },
};

try {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SUITES);
  const unknown = names.find((name) => !Object.hasOwn(SUITES, name));
  if (unknown)
    throw new Error(`No benchmark "${unknown}". There are: ${Object.keys(SUITES).join(", ")}.`);
  console.log(`${await page.browser().version()}, ${cpus().length} × ${cpus()[0].model}`);
  for (const name of names) {
    await page.reload();
    await SUITES[name]();
  }
} finally {
  await close();
}
