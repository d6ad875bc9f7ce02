import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { transformAsync } from "@babel/core";
import { build } from "esbuild";
import puppeteer from "puppeteer-core";
import { launchOptions } from "../scripts/browser.js";
import { released } from "../scripts/released.js";
import { sourceForEsbuild, usesSource } from "../scripts/source.js";
import { root } from "../scripts/tools.js";

const solid = {
  name: "solid",
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.jsx$/ }, async ({ path }) => {
      const { code } = await transformAsync(await readFile(path, "utf8"), {
        presets: ["solid"],
        cwd: root,
      });
      return { contents: code };
    }),
};

/** The offline add-on has its own copy of TanStack DB, and works only with that copy's collections. */
const dbOfAddOn = {
  name: "db-of-add-on",
  setup: ({ onResolve, resolve }) =>
    onResolve({ filter: /^db-of-add-on$/ }, ({ kind }) =>
      resolve("@tanstack/db", {
        kind,
        resolveDir: join(root, "node_modules/@tanstack/offline-transactions"),
      }),
    ),
};

/** Opens the benchmark's page, with every library in its production build. */
export async function openBench() {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: ["bench/page/index.js"],
    bundle: true,
    format: "esm",
    define: { "process.env.NODE_ENV": '"production"' },
    plugins: [solid, dbOfAddOn, released(), ...(usesSource ? [sourceForEsbuild] : [])],
    write: false,
  });
  const server = createServer(({ url }, response) => {
    const isScript = url === "/bench.js";
    response.writeHead(200, {
      "content-type": isScript ? "text/javascript" : "text/html",
      // An isolated page has a clock that counts in 5 µs and not in 100.
      "cross-origin-opener-policy": "same-origin",
      "cross-origin-embedder-policy": "require-corp",
    });
    response.end(
      isScript
        ? outputFiles[0].text
        : '<!doctype html><script type="module" src="/bench.js"></script>',
    );
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const browser = await puppeteer.launch({ ...launchOptions(), protocolTimeout: 600_000 });
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  return { page, close: async () => (await browser.close(), server.close()) };
}
