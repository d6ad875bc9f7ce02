import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "./tools.js";

/** Packs the built package. It does so from a copy with no scripts, since `prepare` would build it again under whatever is using it. */
export function packInto(tarball) {
  const copy = mkdtempSync(join(tmpdir(), "marea-pack-"));
  const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  for (const name of [...manifest.files, "LICENSE"])
    cpSync(join(root, name), join(copy, name), { recursive: true });
  writeFileSync(join(copy, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
  execFileSync("npm", ["pack"], { cwd: copy, stdio: "pipe", shell: process.platform === "win32" });
  cpSync(join(copy, `marea-${manifest.version}.tgz`), tarball);
  rmSync(copy, { recursive: true });
}
