/** What the Node tests share to drive a real browser. */
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { after } from "node:test";
import { build } from "./esbuild.js";
import puppeteer from "puppeteer-core";
import { launchOptions } from "../../scripts/browser.js";
import { root } from "../../scripts/tools.js";

let browser;
after(async () => (await browser)?.close());

/** In the page, `$$("a >>> b")` finds each `b` in the shadow root of an `a`. */
function helpers() {
  globalThis.$$ = (selector) =>
    selector
      .split(">>>")
      .reduce(
        (roots, part) => roots.flatMap((at) => [...(at.shadowRoot ?? at).querySelectorAll(part)]),
        [document],
      );
  globalThis.textOf = (selector) =>
    globalThis
      .$$(selector)
      .map((node) => node.textContent.replace(/\s+/g, " ").trim())
      .join("|");
}

/**
 * Opens a page for one test, in a fresh profile or in that of the page `beside`.
 * `problems` lists uncaught errors, Marea's warnings, and requests to other hosts.
 */
export async function open(t, url, { beside, prepare } = {}) {
  browser ??= puppeteer.launch(launchOptions());
  const context = beside?.browserContext() ?? (await (await browser).createBrowserContext());
  const page = await context.newPage();
  if (!beside) t.after(() => context.close());
  page.setDefaultTimeout(20_000);
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on(
    "console",
    (message) => message.text().startsWith("Marea [") && problems.push(message.text()),
  );
  // As a user who means to leave, though an edit waits.
  page.on("dialog", (dialog) => dialog.type() === "beforeunload" && dialog.accept());
  page.on("request", (request) => {
    if (!/^(data:|http:\/\/(localhost|127\.0\.0\.1):)/.test(request.url()))
      problems.push(request.url());
  });
  await page.evaluateOnNewDocument(helpers);
  await prepare?.(page);
  await page.goto(url);

  const until = (test, ...args) => page.waitForFunction(test, { polling: 10 }, ...args);
  const text = (selector) => page.evaluate((selector) => globalThis.textOf(selector), selector);
  /** Waits until the text of the matches, joined by "|", is `expected`. */
  const shows = (selector, expected) =>
    until(
      (selector, expected) => globalThis.textOf(selector) === expected,
      selector,
      expected,
    ).catch(async () => {
      throw new Error(
        `${selector} shows "${await text(selector)}", not "${expected}". ${problems}`,
      );
    });
  const exists = (selector) => until((selector) => globalThis.$$(selector).length, selector);
  // Puppeteer's own wait does not notice an element that appears inside a shadow root.
  const locate = page.locator.bind(page);
  const locator = (selector) => ({
    click: (options) => exists(selector).then(() => locate(selector).click(options)),
  });
  return Object.assign(page, { problems, until, text, shows, exists, locator });
}

/** Serves `files` by path, and the project's own files behind them, on loopback. `api` answers `/api/…`. */
export async function serve(t, files, headers, api) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    if (api && pathname.startsWith("/api/")) return api(request, response);
    const body = files[pathname] ?? (await readFile(join(root, pathname)).catch(() => undefined));
    const isJson = /^[{[]/.test(files[pathname]);
    const type =
      { ".js": "text/javascript", ".css": "text/css" }[extname(pathname)] ??
      (isJson ? "application/json" : "text/html");
    response.writeHead(body === undefined ? 404 : 200, {
      "content-type": `${type}; charset=utf-8`,
      ...headers,
    });
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  t.after(() => (server.closeAllConnections(), server.close()));
  return `http://127.0.0.1:${server.address().port}/`;
}

/** A module's source as one script for a page, with Marea's development build inside. */
export async function bundleFor(contents) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: root },
    ignoreAnnotations: true,
    bundle: true,
    format: "esm",
    conditions: ["development"],
    write: false,
  });
  return outputFiles[0].text;
}
