import { createRequire } from "node:module";
import { join } from "node:path";
import { folder } from "../../scripts/site/places.js";
import { examples } from "../support/manual.js";

export const EXAMPLE = "docs/learn/optimistic-updates/main.ts";

/** The example with one mistake in it, and the line that the mistake is on. */
export function withMistake(right, wrong) {
  const [before, ...after] = examples[EXAMPLE].split(right);
  if (!after.length) throw new Error(`The example has no ${right}`);
  return { code: before + wrong + after.join(right), line: before.split("\n").length };
}

/** The address that "Copy link" gives for some code. */
export function linkTo(code) {
  const lz = createRequire(join(folder, "package.json"))("lz-string");
  return `playground.html?example=${EXAMPLE}#code=${lz.compressToEncodedURIComponent(code)}`;
}
