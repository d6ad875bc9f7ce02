/**
 * Runs the tests, and ends with their totals.
 *
 * By default: the browser suite in Chrome on the development build, then the Node suite.
 * With `--all`: also the browser suite on the minified build, in Chrome, Firefox and, on Linux, WebKit,
 * and what touches a peer with that peer's oldest version.
 */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ensureBrowser } from "./browser.js";
import { install, node, root } from "./tools.js";

const all = process.argv.includes("--all");
const runs = [["chrome", "development"]];
if (all)
  runs.push(
    ["chrome", "production"],
    ["firefox", "production"],
    ["chrome", "development", "oldest"],
  );
if (all && process.platform === "linux") runs.push(["webkit", "production"]);
else if (all) console.warn("WebKit is left out: its GTK build needs Linux.");

install();
if (!runs.every(([browser]) => ensureBrowser(browser))) process.exit(1);
node("scripts/build.js");

const folder = mkdtempSync(join(tmpdir(), "marea-"));
const file = join(folder, "totals");
const total = { passed: 0, failed: 0 };

function suite(title, args, env, parse) {
  console.log(`\n${title}`);
  rmSync(file, { force: true });
  const options = {
    cwd: root,
    stdio: "inherit",
    env: { ...process.env, ...env, MAREA_TOTALS: file },
  };
  const { status } = spawnSync(process.execPath, args, options);
  let result = { passed: 0, failed: 1 };
  try {
    result = parse(readFileSync(file, "utf8"));
  } catch {
    console.error("The runner ended without its totals.");
  }
  console.log(`${title}: ${result.passed} pass, ${result.failed} fail`);
  total.passed += result.passed;
  total.failed += result.failed || (status === 0 && result.passed ? 0 : 1);
}

for (const [MAREA_BROWSER, MAREA_BUILD, MAREA_PEERS = ""] of runs) {
  const args = ["node_modules/@web/test-runner/dist/bin.js"];
  suite(
    `In ${MAREA_BROWSER}, ${MAREA_BUILD} build${MAREA_PEERS && ", with the oldest peers"}`,
    args,
    { MAREA_BROWSER, MAREA_BUILD, MAREA_PEERS },
    JSON.parse,
  );
}

const files = readdirSync(join(root, "test"), { recursive: true })
  .filter((name) => name.endsWith(".node.js"))
  .map((name) => join("test", name));
const reporters = [
  ...["--test-reporter=spec", "--test-reporter-destination=stdout"],
  ...["--test-reporter=tap", `--test-reporter-destination=${file}`],
];
suite("In Node", ["--expose-gc", "--test", ...reporters, ...files], {}, (tap) => {
  const count = (word) => Number(new RegExp(`^# ${word} (\\d+)`, "m").exec(tap)[1]);
  return { passed: count("pass"), failed: count("fail") + count("cancelled") };
});

rmSync(folder, { recursive: true });
console.log(`\n${total.passed} passed, ${total.failed} failed`);
process.exit(total.failed ? 1 : 0);
