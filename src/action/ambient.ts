import type { Tree } from "../model/tree.js";
import type { Run } from "./run.js";

/** An action's code is running, and sees these props. */
export interface Frame {
  readonly kind: "body" | "recipe" | "effect";
  readonly run: Run;
  readonly props: Tree;
}

/** Whose code is on the stack. `self.model` and `dispatch` behave according to it. */
type Ambient = Frame | { readonly kind: "view" } | undefined;

export let ambient: Ambient;

export function within<A extends Ambient, T>(next: A, fn: (ambient: A) => T): T {
  const outer = ambient;
  ambient = next;
  try {
    return fn(next);
  } finally {
    ambient = outer;
  }
}

/** Calls code that belongs to no action and no view, such as a listener. */
export function outside<T>(fn: () => T): T {
  return ambient ? within(undefined, fn) : fn();
}

export function currentFrame(): Frame | undefined {
  return ambient?.kind === "view" ? undefined : ambient;
}

/** Adds a listener, and gives its remover. */
export function listen<T>(listeners: Set<T>, listener: T): () => void {
  if (typeof listener !== "function") throw new TypeError("A listener must be a function.");
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/** Calls each listener. One that throws is logged, and does not stop the rest. */
export function callEach<T>(listeners: Iterable<(value: T) => void>, value: T): void {
  // A copy, so that one which subscribes again is not called for ever.
  for (const listener of [...listeners]) {
    try {
      listener(value);
    } catch (error) {
      console.error(error);
    }
  }
}
