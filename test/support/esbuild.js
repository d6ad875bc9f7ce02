import * as esbuild from "esbuild";
import { sourceForEsbuild, usesSource } from "../../scripts/source.js";

/** esbuild's `build`, which takes "marea" from the source when the tests do. */
export function build(options) {
  const plugins = [...(options.plugins ?? []), ...(usesSource ? [sourceForEsbuild] : [])];
  return esbuild.build({ ...options, plugins });
}
