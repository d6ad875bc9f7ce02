import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { base, output } from "./places.js";

const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".tgz": "application/gzip",
  ".woff2": "font/woff2",
};

/** Serves the built files as any static host would. The generator's own server listens on every interface. */
export async function serveSite(port) {
  const server = createServer(async ({ url }, response) => {
    const { pathname } = new URL(url, "http://localhost");
    if (!pathname.startsWith(base)) return response.writeHead(302, { location: base }).end();
    const file = join(output, pathname.slice(base.length).replace(/(^|\/)$/, "$1index.html"));
    const body = await readFile(file).catch(() => undefined);
    const type = body ? (TYPES[extname(file)] ?? "text/plain") : "text/html";
    response.writeHead(body ? 200 : 404, { "content-type": `${type}; charset=utf-8` });
    response.end(body ?? (await readFile(join(output, "404.html"))));
  }).listen(port, "127.0.0.1");
  await once(server, "listening");
  return server;
}
