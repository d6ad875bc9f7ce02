/** The entry of `dist/marea.js`, the classic script. */
import * as api from "./index.js";

const root = globalThis as { Marea?: unknown };
const previous = root.Marea;

const Marea = {
  ...api,
  /** Gives the global name back to what had it before, and returns this copy. */
  noConflict(): unknown {
    if (root.Marea === Marea) root.Marea = previous;
    return Marea;
  },
};

root.Marea = Marea;
