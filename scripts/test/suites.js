/** Starts the two test runners, and collects their totals. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "../tools.js";

/** Runs Node with the arguments that `argsFor` gives, and reads the totals from the file it names. */
async function runSuite({ title, argsFor, env, parseTotals }) {
  const folder = mkdtempSync(join(tmpdir(), "marea-"));
  const totalsFile = join(folder, "totals");
  console.log(`\n${title}`);
  const runner = spawn(process.execPath, argsFor(totalsFile), {
    cwd: root,
    stdio: ["ignore", "inherit", "inherit"],
    env: { ...process.env, ...env, MAREA_TOTALS: totalsFile },
  });
  const [status] = await once(runner, "exit");

  let totals = { passed: 0, failed: 1, skipped: 0 };
  try {
    totals = parseTotals(readFileSync(totalsFile, "utf8"));
  } catch {
    console.error("The runner ended without its totals.");
  }
  rmSync(folder, { recursive: true });
  if (status !== 0 || totals.passed + totals.skipped === 0) totals.failed ||= 1;
  console.log(`${title}: ${totals.passed} pass, ${totals.failed} fail, ${totals.skipped} skip`);
  return totals;
}

/** `build` is "source", "development" or "production". */
export function runInBrowser(files, { browser = "chrome", build, oldestPeers = false }) {
  const origin = build === "source" ? "from the source" : `${build} build`;
  return runSuite({
    title: `In ${browser}, ${origin}${oldestPeers ? ", with the oldest peers" : ""}`,
    argsFor: () => ["node_modules/@web/test-runner/dist/bin.js", ...files],
    env: {
      MAREA_BROWSER: browser,
      MAREA_BUILD: build === "source" ? "development" : build,
      MAREA_SOURCE: String(build === "source"),
      MAREA_PEERS: oldestPeers ? "oldest" : "",
    },
    parseTotals: JSON.parse,
  });
}

export function runInNode(files, { fromSource }) {
  const hooks = pathToFileURL(join(root, "scripts/test/register.js")).href;
  return runSuite({
    title: `In Node, ${fromSource ? "from the source" : "built package"}`,
    argsFor: (totalsFile) => [
      "--expose-gc",
      "--test",
      ...["--test-reporter=spec", "--test-reporter-destination=stdout"],
      ...["--test-reporter=tap", `--test-reporter-destination=${totalsFile}`],
      ...files,
    ],
    // Through the environment, the hooks also reach the processes that a test starts.
    env: fromSource ? { MAREA_SOURCE: "true", NODE_OPTIONS: `--import ${hooks}` } : {},
    parseTotals(tap) {
      const count = (word) => Number(new RegExp(`^# ${word} (\\d+)`, "m").exec(tap)[1]);
      return {
        passed: count("pass"),
        failed: count("fail") + count("cancelled"),
        skipped: count("skipped"),
      };
    },
  });
}
