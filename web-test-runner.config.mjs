import { writeFileSync } from "node:fs";
import { esbuildPlugin } from "@web/dev-server-esbuild";
import { defaultReporter } from "@web/test-runner";
import { chromeLauncher } from "@web/test-runner-chrome";
import { build } from "esbuild";
import { launchOptions } from "./scripts/browser.js";
import { hostname, loopbackOnly } from "./scripts/loopback.js";
import { noProcess } from "./scripts/no-process.js";
import { sourceForBrowser, usesSource } from "./scripts/source.js";
import { webkitLauncher } from "./scripts/webkit.js";
import { hangingRequests } from "./test/support/hang.js";

import { bundle } from "./test/support/manual.js";

const {
  MAREA_PEERS,
  MAREA_BUILD = "development",
  MAREA_BROWSER = "chrome",
  MAREA_TOTALS,
} = process.env;

/** Serves `*.bundle.js` with its imports inside: React is CommonJS, and others read `process`. */
const bundles = {
  name: "bundles",
  async serve({ path }) {
    if (!path.endsWith(".bundle.js")) return;
    const { outputFiles } = await build({
      entryPoints: [`.${path}`],
      bundle: true,
      format: "esm",
      write: false,
      external: ["util", "timers", "@tanstack/query-core"],
    });
    return outputFiles[0].text;
  },
};

/** Serves an example of the manual, such as `/docs/how-to/components/switch.js`. */
const manual = {
  name: "manual",
  serve: ({ path }) =>
    path.startsWith("/docs/")
      ? bundle(path.slice(1).replace(/js$/, "ts"), { packages: "external" })
      : undefined,
};

/** Has the tests meet the oldest version in each peer's range. */
const oldestPeers = {
  name: "oldest-peers",
  resolveImport({ source }) {
    if (source === "@tanstack/query-core")
      return "/node_modules/query-core-oldest/build/modern/index.js";
    if (source.startsWith("@shoelace-style/shoelace/"))
      return source.replace("@shoelace-style/shoelace", "/node_modules/shoelace-oldest");
  },
};

const browser =
  MAREA_BROWSER === "webkit"
    ? webkitLauncher()
    : chromeLauncher({ launchOptions: launchOptions(MAREA_BROWSER), concurrency: 1 });

/** `/press/Space` presses a real key, which a page cannot do for itself. A letter stands for itself. */
async function keys(context, next) {
  const [, key] = /^\/press\/(\w+)$/.exec(context.path) ?? [];
  if (!key) return next();
  await (browser.press?.(key) ??
    [...browser.activePages.values()][0].puppeteerPage.keyboard.press(key.replace("Space", " ")));
  context.body = key;
}

const testsOf = (suite) => (suite ? [...suite.tests, ...suite.suites.flatMap(testsOf)] : []);

/** Hands the totals to `scripts/test/`. A file that did not load counts as a failure. */
const totals = {
  stop({ sessions }) {
    if (!MAREA_TOTALS) return;
    const tests = sessions.flatMap(({ testResults }) => testsOf(testResults));
    const skipped = tests.filter((test) => test.skipped).length;
    const passed = tests.filter((test) => test.passed && !test.skipped).length;
    const brokenFiles = sessions.filter(({ errors }) => errors.length).length;
    const failed = tests.length - passed - skipped + brokenFiles;
    writeFileSync(MAREA_TOTALS, JSON.stringify({ passed, failed, skipped }));
  },
};

export default {
  files: "test/**/*.test.js",
  hostname,
  nodeResolve: { browser: true, exportConditions: [MAREA_BUILD] },
  browsers: [browser],
  plugins: [
    loopbackOnly,
    noProcess,
    bundles,
    manual,
    ...(MAREA_PEERS ? [oldestPeers] : []),
    ...(usesSource ? [sourceForBrowser()] : []),
    esbuildPlugin({ ts: true, target: "es2022" }),
  ],
  middleware: [hangingRequests(), keys],
  reporters: [defaultReporter({ reportTestProgress: false }), totals],
  filterBrowserLogs: ({ args }) => !String(args[0]).startsWith("Lit is in dev mode"),
  testFramework: { config: { timeout: 30_000 } },
  testRunnerHtml: (framework) => `<!doctype html>
    <html lang="en" data-build="${MAREA_BUILD}">
      <body><script type="module" src="${framework}"></script></body>
    </html>`,
};
