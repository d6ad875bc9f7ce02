/** Where code that a program may never import joins the engine. Until then each costs one test. */
import type { Mutation } from "../model/mutation.js";
import type { Tree } from "../model/tree.js";
import type { Run } from "./run.js";

/** What the rest of Marea asks about temporary ids. The first such id brings this in. */
export interface Ids {
  /** Looks at the payload and the props of a run that is about to start. */
  enclose(run: Run): void;
  /** A model as the running action reads it, so that it meets the ids under the keys that it reads. */
  watch(model: Tree): Tree;
  /** Has the running action meet the ids in some arguments. Gives them translated. */
  meet<T>(args: T): T;
  /** The value, with the real id in place of each temporary one that has been identified. */
  translate<T>(value: T): T;
  /** Like `translate` for the name of a lane or a row, which may be a text with an id in it. */
  key(key: unknown): unknown;
  /** Gives a map's keys their present names. */
  rekey(map: Map<unknown, unknown>): void;
  /** Whether a value holds an id that the server has yet to name. A view that asks follows it. */
  isUnnamed(value: unknown): boolean;
  /** Calls `named` once all the ids in a value are real, or else `fallen` if a creation is taken back. */
  whenNamed(value: unknown, named: () => void, fallen?: (error: Error) => void): void;
  /** Whether an action's effects wait for an id. */
  isHeld(run: Run): boolean;
  identify(id: unknown, real: unknown): Mutation;
}

export const seams: {
  ids?: Ids;
  /** Set while several changes must be heard of as one. It collects those who have something to tell. */
  hushed?: Set<{ notify(): void }>;
} = {};

/** Makes all the changes of `fn` before any subscriber or view hears of one. */
export function atOnce(fn: () => void): void {
  if (seams.hushed) return fn();
  const hushed = (seams.hushed = new Set<{ notify(): void }>());
  try {
    fn();
  } finally {
    seams.hushed = undefined;
    for (const source of hushed) source.notify();
  }
}

/** The name under which a map has `key` now. A lane that an id names stays one when the id turns real. */
export function keyIn(map: Map<unknown, unknown>, key: unknown): unknown {
  seams.ids?.rekey(map);
  return seams.ids ? seams.ids.key(key) : key;
}
