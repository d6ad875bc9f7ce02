/**
 * Tracks the values that a recipe stores in a draft, and guards those that Immer would hand out
 * without a draft.
 */
import { DEV } from "../../dev.js";
import { isObject, put } from "../tree.js";
import { type DraftState, createProxy, isBranch, stateOf } from "./immer.js";
import { copyStale } from "./loans.js";

/** Notes a value that is being stored in a draft. */
export function bringIn(state: DraftState, value: unknown): void {
  if (!isObject(value)) return;
  state.brought ??= new Set();
  if (stateOf(value)) state.scope_.hasUntrackedAccess = true;
  else if (isBranch(value)) state.brought.add(value);
}

/** What a recipe gets for the object that it has read from a draft. */
export function handOut(state: DraftState, key: unknown, value: object): unknown {
  if (state.finalized_ || stateOf(value)) return value;
  const { loans } = state.scope_;
  if (state.brought?.has(value)) {
    const thawed = loans.copiesFrozen && copyStale([value], Object.isFrozen).get(value);
    if (thawed) {
      value = thawed;
      put(state.copy_!, key, value);
      state.brought.add(value);
    }
    loans.lend(value);
  } else if (
    Array.isArray(state.copy_) &&
    isBranch(value) &&
    Object.hasOwn(state.copy_, key as number)
  ) {
    // Immer drafts an array's item only at its original index, and this item has shifted.
    state.copy_[key as number] = createProxy(state.scope_, value, state, Number(key));
    return state.copy_[key as number];
  } else if (DEV && value instanceof Date) loans.lend(value);
  return value;
}
