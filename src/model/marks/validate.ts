import { State } from "./marks.js";
import { type Path, isObject } from "../tree.js";

/** One call on `validate`, such as `validate(row).title.is(State.Updating)`. */
export interface Question {
  /** Where the path starts: an object in the model, or else the root. */
  readonly item: object | undefined;
  readonly path: Path;
  readonly method: string;
  readonly flags: number;
}

const METHODS = ["is", "pending", "contains", "remaining", "draft"];

interface Cursor {
  readonly ask: (question: Question) => unknown;
  readonly item: object | undefined;
  readonly path: Path;
}

// The proxy's target is a function, so it can be called. A call takes the last key as the method's
// name.
const traps: ProxyHandler<() => Cursor> = {
  get(target, key) {
    // Lit and Immer probe values for their own brands, which no model has.
    if (typeof key === "symbol" || key.startsWith("_$")) return undefined;
    const { ask, item, path } = target();
    return proxyAt({ ask, item, path: [...path, key] });
  },

  apply(target, _, [argument]: unknown[]) {
    const { ask, item, path } = target();
    // A row that is not there yet, or no longer, has no marks.
    if (!path.length) return proxyAt({ ask, item: isObject(argument) ? argument : {}, path });
    const method = path.at(-1) as string;
    const place = path.slice(0, -1);
    if (method === "get") return proxyAt({ ask, item, path: [...place, argument] });
    if (!METHODS.includes(method)) {
      throw new TypeError(`validate has no method "${method}". It has: ${METHODS.join(", ")}.`);
    }
    const flags = method === "pending" ? undefined : (argument as number | undefined);
    return ask({ item, path: place, method, flags: flags ?? State.Pending });
  },
};

function proxyAt(step: Cursor): unknown {
  return new Proxy(() => step, traps);
}

/** Makes a `validate` proxy, which turns each call into a question for `ask`. */
export function validator(ask: Cursor["ask"]): unknown {
  return proxyAt({ ask, item: undefined, path: [] });
}
