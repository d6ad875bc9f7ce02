import { bundle } from "./manual.js";
import { open } from "./page.js";
import { rest } from "./rest.js";

/** Serves an example of the manual, minified, beside json-server. In its pages it is the global `app`. */
export async function serveExample(t, example, markup, data, options) {
  const script = await bundle(example, {
    minify: true,
    define: { userId: '"me"' },
    edit: options?.edit,
  });
  const start = `import * as app from "/app.js"; globalThis.app = app; globalThis.faults = [];
    addEventListener("marea-error", (event) => (faults.push(event.detail.message), event.preventDefault()));`;
  const files = {
    "/": `<!doctype html><script type="module">${start}</script>${markup}`,
    "/app.js": script,
    "/blank": "",
    ...options?.files,
  };
  const server = await rest(t, data, files, options);
  const beside = await open(t, `${server.url}blank`);
  return { server, tab: () => open(t, server.url, { beside }) };
}
