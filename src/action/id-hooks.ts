/**
 * How the core reaches `ids/` without importing it. The first temporary id installs the hooks, so
 * a program that makes none neither ships that code nor searches its payloads.
 */
import type { Identification } from "../model/mutation.js";
import type { Tree } from "../model/tree.js";
import type { MutationTarget } from "./engine.js";
import type { Run } from "./run.js";

export interface IdHooks {
  /** Finds the temporary ids in the payload and props of a run that is about to start. */
  prepareRun(run: Run): void;
  /** Has the temporary ids in a new store's model replaced, as when one comes from the address. */
  adoptModel(target: MutationTarget): void;
  /** Wraps a model, so that the running action depends on the ids under each key that it reads. */
  trackModel(model: Tree): Tree;
  /** Makes the running action depend on the ids in `args`, and returns them translated. */
  trackArguments<T>(args: T): T;
  /** Returns the value with the real id in place of each temporary id that has one. */
  translate<T>(value: T): T;
  /** Like `translate`, for the key of a lane or a row, which may be a text with an id inside. */
  translateKey(key: unknown): unknown;
  /** Translates the keys of a map in place. */
  translateKeys(map: Map<unknown, unknown>): void;
  /** Whether a value holds an id that has no real id yet. A view that asks follows the answer. */
  holdsTempId(value: unknown): boolean;
  /** The error for an id in a value whose creation was rolled back, if there is one. A view follows it. */
  failureIn(value: unknown): Error | undefined;
  /** Calls `onReal` once all ids in a value are real, or `onFailure` if a creation is rolled back. */
  whenIdentified(value: unknown, onReal: () => void, onFailure?: (error: Error) => void): void;
  /** Whether an action's effects are waiting for an id. */
  isWaiting(run: Run): boolean;
  /** What the public `identify` does. A generator must put the result on a mutation and yield that. */
  identify(tempId: unknown, realId: unknown): Identification | undefined;
}

export let idHooks: IdHooks | undefined;

export function setIdHooks(hooks: IdHooks): void {
  idHooks = hooks;
}

/** The key that `map` uses for `key` now. So a lane named by an id stays one lane when that turns real. */
export function currentKey(map: Map<unknown, unknown>, key: unknown): unknown {
  if (!idHooks) return key;
  idHooks.translateKeys(map);
  return idHooks.translateKey(key);
}
