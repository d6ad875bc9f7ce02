/** Builds the page, makes a new database, and starts Django on loopback. */
import { execFile } from "node:child_process";
import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";
import { freePort } from "../../scripts/loopback.js";
import { serveProgram } from "../../scripts/serve-program.js";
import { ensureServer } from "../../scripts/servers.js";
import { sourceForEsbuild, usesSource } from "../../scripts/source.js";
import { root } from "../../scripts/tools.js";

async function buildPage(outdir) {
  await build({
    absWorkingDir: root,
    entryPoints: ["demo/invoices/index.ts", "demo/invoices/page.css"],
    outdir,
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    // The package says that its files have no side effects, and those of the demo define elements.
    ignoreAnnotations: true,
    plugins: [fromProjectRoot, ...(usesSource ? [sourceForEsbuild] : [])],
  });
  for (const file of ["service-worker.js", "register-worker.js"]) {
    copyFileSync(join(root, "demo", file), join(outdir, file));
  }
}

/** The demo's style sheet names its themes as the development server has them. */
const fromProjectRoot = {
  name: "from-project-root",
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\/node_modules\// }, ({ path }) => ({ path: join(root, path) })),
};

export async function startInvoices({ port } = {}) {
  const python = ensureServer("django");
  const folder = mkdtempSync(join(tmpdir(), "marea-invoices-"));
  const removeFolder = () => rmSync(folder, { recursive: true, force: true });
  process.on("exit", removeFolder);
  const options = {
    cwd: join(root, "demo/invoices/server"),
    env: { ...process.env, INVOICES_DATA: folder, PYTHONDONTWRITEBYTECODE: "1" },
  };
  const manage = (...args) => promisify(execFile)(python, ["manage.py", ...args], options);

  await buildPage(join(folder, "static"));
  await manage("migrate", "--run-syncdb");
  await manage("seed");
  port ??= await freePort();
  const args = ["manage.py", "runserver", "--noreload", `127.0.0.1:${port}`];
  const server = await serveProgram(python, args, { ...options, port });
  return { ...server, python, database: join(folder, "db.sqlite3") };
}
