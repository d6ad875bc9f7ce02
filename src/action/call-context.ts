import type { Tree } from "../model/tree.js";
import type { Run } from "./run.js";

/** An action's code is running, and sees these props. */
export interface Frame {
  readonly kind: "body" | "recipe" | "effect";
  readonly run: Run;
  readonly props: Tree;
}

/** Whose code is on the stack. `self.model` and `dispatch` behave according to it. */
type CallContext = Frame | { readonly kind: "view" } | undefined;

export let callContext: CallContext;

export function within<A extends CallContext, T>(next: A, fn: (ambient: A) => T): T {
  const outer = callContext;
  callContext = next;
  try {
    return fn(next);
  } finally {
    callContext = outer;
  }
}

/** Calls code that belongs to no action and no view, such as a listener. */
export function outside<T>(fn: () => T): T {
  return callContext ? within(undefined, fn) : fn();
}

export function currentFrame(): Frame | undefined {
  return callContext?.kind === "view" ? undefined : callContext;
}
