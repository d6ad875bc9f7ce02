import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { startDevServer } from "@web/dev-server";
import { esbuildPlugin } from "@web/dev-server-esbuild";
import { hostname, loopbackOnly } from "../../scripts/loopback.js";
import { noProcess } from "../../scripts/no-process.js";
import { sourceForBrowser, usesSource } from "../../scripts/source.js";
import { root } from "../../scripts/tools.js";
import { createApi } from "./api.js";
import { reader } from "./reader.js";

/** `/` is the board, and `/source/NAME` is an example as it was written. */
async function pages(context, next) {
  if (context.path === "/") context.path = "/demo/index.html";
  if (context.path === "/invoices") context.path = "/demo/invoices.html";
  // A service worker controls only the pages at and below its own address.
  if (context.path === "/service-worker.js") context.path = "/demo/service-worker.js";
  const [, name] = /^\/source\/([\w-]+\.(?:ts|html))$/.exec(context.path) ?? [];
  if (!name) return next();
  const source = await readFile(join(root, "demo/examples", name), "utf8").catch(() => undefined);
  if (source === undefined) return;
  context.type = "text";
  context.body = source;
}

/** Serves the demo and its API on loopback. With no `port`, it takes a free one from 8000 up. */
export async function startDemo({ port, seed } = {}) {
  const started = await startDevServer({
    readCliArgs: false,
    readFileConfig: false,
    logStartMessage: false,
    autoExitProcess: false,
    config: {
      rootDir: root,
      hostname,
      port,
      nodeResolve: { browser: true, exportConditions: ["development"] },
      // A request that ends after `stop` opens the file watcher again, which must not keep Node running.
      chokidarOptions: { persistent: false },
      plugins: [
        loopbackOnly,
        noProcess,
        ...(usesSource ? [sourceForBrowser()] : []),
        esbuildPlugin({ ts: true, target: "es2022" }),
      ],
      middleware: [createApi(seed), reader, pages],
    },
  });
  const { address, port: chosen } = started.server.address();
  return { url: `http://localhost:${chosen}/`, address, stop: () => started.stop() };
}
