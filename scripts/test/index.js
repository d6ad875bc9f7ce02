/**
 * Runs the tests, and ends with their totals.
 *
 *   npm test                      the quick tests, from the source
 *   npm test -- <file or folder>  just those tests, quick or not
 *   npm test -- --watch           again after each change
 *   npm test -- --all             every test, on the built package, in every browser
 */
import { watch } from "node:fs";
import { join } from "node:path";
import { setTimeout as wait } from "node:timers/promises";
import { parseArgs } from "node:util";
import { ensureBrowser } from "../browser.js";
import { install, node, root, stop } from "../tools.js";
import { isQuick, needsBuild, runsInBrowser, runsInNode, testFilesAt } from "./files.js";
import { runInBrowser, runInNode } from "./suites.js";

/** The browser tests that meet a peer. React's adapter needs the query-core of its own version. */
const MEETS_A_PEER = /^test\/(forms|ids|query|shoelace|sync)\/(?!react\.)/;
const WATCHED_FOLDERS = ["src", "test", "demo", "docs"];

function readArguments() {
  try {
    const options = { all: { type: "boolean" }, watch: { type: "boolean" } };
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    return stop(`${error.message}\nUsage: npm test -- [--all] [--watch] [file or folder]…`);
  }
}

const { values: flags, positionals: paths } = readArguments();

function chosenFiles() {
  if (paths.length) return [...new Set(paths.flatMap(testFilesAt))];
  const files = testFilesAt(join(root, "test"));
  return flags.all ? files : files.filter(isQuick);
}

/** The browser and Node each keep one core busy, so they run side by side. */
function runFromSource(files) {
  const browserFiles = files.filter(runsInBrowser);
  const nodeFiles = files.filter(runsInNode);
  if (files.some(needsBuild)) node("scripts/build.js");
  return Promise.all([
    ...(browserFiles.length ? [runInBrowser(browserFiles, { build: "source" })] : []),
    ...(nodeFiles.length ? [runInNode(nodeFiles, { fromSource: !files.some(needsBuild) })] : []),
  ]);
}

async function runOnBuild(files) {
  const setups = [
    { browser: "chrome", build: "development" },
    { browser: "chrome", build: "production" },
    { browser: "firefox", build: "production" },
    { browser: "chrome", build: "development", oldestPeers: true },
  ];
  if (process.platform === "linux") setups.push({ browser: "webkit", build: "production" });
  else console.warn("WebKit is left out: its GTK build needs Linux.");
  if (!setups.every(({ browser }) => ensureBrowser(browser))) process.exit(1);
  node("scripts/build.js");

  const totals = [];
  for (const setup of setups) {
    const applies = (file) =>
      runsInBrowser(file) && (!setup.oldestPeers || MEETS_A_PEER.test(file));
    if (files.some(applies)) totals.push(await runInBrowser(files.filter(applies), setup));
  }
  const nodeFiles = files.filter(runsInNode);
  if (nodeFiles.length) totals.push(await runInNode(nodeFiles, { fromSource: false }));
  return totals;
}

/** Gives the number of failures. */
async function runOnce() {
  const totals = await (flags.all ? runOnBuild : runFromSource)(chosenFiles());
  const sum = (kind) => totals.reduce((count, suite) => count + suite[kind], 0);
  console.log(`\n${sum("passed")} passed, ${sum("failed")} failed, ${sum("skipped")} skipped`);
  return sum("failed");
}

async function runAfterEachChange() {
  let hasChanged = true;
  for (const folder of WATCHED_FOLDERS) {
    watch(join(root, folder), { recursive: true }, () => (hasChanged = true));
  }
  for (;;) {
    // An editor may save in several steps.
    await wait(200);
    if (!hasChanged) continue;
    hasChanged = false;
    await runOnce();
    console.log("Waiting for a change. Press Ctrl+C to stop.");
  }
}

install();
if (!ensureBrowser()) process.exit(1);
if (flags.watch) await runAfterEachChange();
else process.exit((await runOnce()) ? 1 : 0);
