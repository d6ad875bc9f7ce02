import { AsyncLocalStorage } from "node:async_hooks";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { build } from "esbuild";
import { root } from "../../scripts/tools.js";

/** The page that is being rendered, with its `origin` and `status`. It reaches each `queryFn`. */
const pages = new AsyncLocalStorage();
let compiled;

/** Node runs no TypeScript, so the reader's elements are compiled at the first request. */
async function compile() {
  const { outputFiles } = await build({
    entryPoints: [join(root, "demo/reader/server.ts")],
    bundle: true,
    format: "esm",
    packages: "external",
    // The package says that its files have no side effects, and these define elements.
    ignoreAnnotations: true,
    write: false,
  });
  const code = outputFiles[0].text.replace(/(?<=from ")(marea|lit)[^"]*/g, (id) =>
    import.meta.resolve(id),
  );
  const reader = await import(`data:text/javascript,${encodeURIComponent(code)}`);
  reader.transport.send = async (path, init) => {
    const page = pages.getStore();
    const response = await fetch(page.origin + path, init);
    if (response.status === 404) page.status = 404;
    return response;
  };
  return reader;
}

/** Koa middleware that serves `/reader` and what is below it, with the data in the HTML. */
export async function reader(context, next) {
  const match = /^\/reader(?:\/([\w-]+))?\/?$/.exec(context.path);
  if (!match) return next();
  const { renderPage } = await (compiled ??= compile());
  const shell = await readFile(join(root, "demo/reader/index.html"), "utf8");
  // From the socket, since the Host header could name any machine.
  const { address, family, port } = context.socket.address();
  const origin = `http://${family === "IPv6" ? `[${address}]` : address}:${port}`;
  const page = { origin, status: 200 };
  const markup = await pages.run(page, () => renderPage(match[1], context.search));
  context.status = page.status;
  context.type = "html";
  context.body = shell.replace("<reader-page></reader-page>", () => markup);
}
