/** Finds the test files, and says which of them plain `npm test` leaves to `--all`. */
import { existsSync, readdirSync, statSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { root, stop } from "../tools.js";

/** These test the built files themselves, so the package is built before they run. */
const NEED_BUILD = [
  "test/demo/examples.node.js",
  "test/hot/vite.node.js",
  "test/integration/builds.node.js",
  "test/integration/package.node.js",
  "test/integration/script-tag.node.js",
  "test/integration/strict-page.node.js",
  "test/integration/templates.node.js",
  "test/integration/vitest.node.js",
  "test/site/",
  "test/types/",
];

/** Long soaks, whole pages of the demo, and suites that repeat others with one thing changed. */
const SLOW = [
  "test/demo/board.node.js",
  "test/demo/faults.node.js",
  "test/demo/invoices.node.js",
  "test/demo/reader.node.js",
  "test/docs/elements.node.js",
  "test/docs/learn.node.js",
  "test/docs/list.node.js",
  "test/docs/offline.node.js",
  "test/docs/servers.node.js",
  "test/docs/sync.node.js",
  "test/forms/native.node.js",
  "test/ids/rules.node.js",
  "test/inspector/failures.node.js",
  "test/inspector/panel.node.js",
  "test/integration/react-and-vue.node.js",
  "test/outbox/clients.node.js",
  "test/outbox/released.node.js",
  "test/outbox/three-tabs.node.js",
  "test/query/rules.node.js",
  "test/servers/",
  "test/ssr/oldest.node.js",
  "test/ssr/pages.node.js",
  "test/sync/feathers.node.js",
  "test/sync/storage.node.js",
  "test/sync/tabs.node.js",
];

const isAmong = (file, prefixes) => prefixes.some((prefix) => file.startsWith(prefix));

export const needsBuild = (file) => isAmong(file, NEED_BUILD);
export const isQuick = (file) => !needsBuild(file) && !isAmong(file, SLOW);
export const runsInBrowser = (file) => file.endsWith(".test.js");
export const runsInNode = (file) => file.endsWith(".node.js");

/** The test files at a path that the user typed, relative to the project's root. */
export function testFilesAt(typedPath) {
  const path = resolve(process.env.INIT_CWD ?? root, typedPath);
  if (!existsSync(path)) stop(`There is no file or folder ${typedPath}.`);
  const paths = statSync(path).isDirectory()
    ? readdirSync(path, { recursive: true }).map((name) => join(path, name))
    : [path];
  const files = paths
    .map((file) => relative(root, file).replaceAll("\\", "/"))
    .filter((file) => runsInBrowser(file) || runsInNode(file));
  if (!files.length) stop(`${typedPath} has no tests. Their names end in .test.js or .node.js.`);
  return files.sort();
}
