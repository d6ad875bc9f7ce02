/** What the scripts share. It imports nothing from node_modules, which may not exist yet. */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

export function stop(message) {
  console.error(message);
  process.exit(1);
}

/** The port that `PORT` names, if it is set. */
export function portFromEnvironment() {
  const { PORT } = process.env;
  if (!PORT) return undefined;
  return PORT > 0 && PORT < 65_536 ? Number(PORT) : stop(`PORT=${PORT} is not a port.`);
}

/** Runs a program in the project's root, and ends this process if it fails. */
export function run(program, args, options) {
  // On Windows, npm is a batch file.
  const shell = process.platform === "win32" && program === "npm";
  const { status } = spawnSync(program, args, { cwd: root, stdio: "inherit", shell, ...options });
  if (status !== 0) stop(`${[program, ...args].join(" ")} failed.`);
}

export function node(script, ...args) {
  run(process.execPath, [script, ...args]);
}

/** Installs a folder's dependencies, unless those of its lock file are there already. */
export function install(cwd = root) {
  const packages = (file) =>
    existsSync(join(cwd, file)) ? JSON.parse(readFileSync(join(cwd, file), "utf8")).packages : {};
  const installed = packages("node_modules/.package-lock.json");
  const complete = Object.entries(packages("package-lock.json")).every(
    ([path, { version, optional }]) => !path || optional || installed[path]?.version === version,
  );
  if (!complete) run("npm", ["ci", "--include=dev", "--ignore-scripts"], { cwd });
}
