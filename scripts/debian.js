/** Installs programs from Debian's packages, where that can be done without asking. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { run } from "./tools.js";

export const isRoot = process.getuid?.() === 0;

/** Each place where a command may be. */
export const onPath = (command) =>
  (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, command));

export function installPackages(packages, ...flags) {
  if (!isRoot || !onPath("apt-get").some(existsSync)) return;
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  run("apt-get", ["update", "-qq"], { env });
  run("apt-get", ["install", "-y", "-qq", ...flags, ...packages], { env });
}
