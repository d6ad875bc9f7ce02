import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { it } from "node:test";
import { createServer } from "vite";
import { root } from "../../scripts/tools.js";
import { freePort } from "../../scripts/loopback.js";
import { open } from "../support/page.js";

const counter = (word) => `
  import { create, html } from "marea";
  create.element("x-counter", {
    model: { n: 0 },
    controller: create.controller((self) => ({ add: () => self.actions.produce((draft) => draft.n++) })),
    view: (self) => html\`<button @click=\${() => self.actions.dispatch(["add"])}>${word} \${self.model.n}</button>\`,
  });
  import.meta.hot?.accept();
`;

it("shows an edited view under a real Vite server, and keeps the model", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "marea-hot-"));
  const write = (name, text) => writeFileSync(join(folder, name), text);
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules/marea"), "junction");
  write("index.html", `<script type="module" src="/main.js"></script><x-counter></x-counter>`);
  write(
    "main.js",
    `import "./counter.js"; if (import.meta.hot) { await import("marea/hot"); document.title = "hot"; }`,
  );
  write("counter.js", counter("Before"));

  const port = await freePort();
  const server = await createServer({
    root: folder,
    configFile: false,
    logLevel: "error",
    // As it would if Marea were installed and not linked.
    optimizeDeps: { include: ["marea", "marea/hot"] },
    server: { host: "127.0.0.1", port, strictPort: true },
  });
  await server.listen();
  t.after(async () => (await server.close(), rmSync(folder, { recursive: true })));

  const page = await open(t, `http://127.0.0.1:${port}/`);
  await page.until(() => document.title === "hot");
  await page.click("x-counter >>> button");
  await page.shows("x-counter >>> button", "Before 1");
  write("counter.js", counter("After"));
  await page.shows("x-counter >>> button", "After 1");
  assert.deepEqual(page.problems, []);
});
