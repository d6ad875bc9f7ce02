import { child, copy, isBranch, keysOf, put } from "./tree.js";

/**
 * Gives `next`, with each branch that equals its counterpart in `old` replaced by that
 * counterpart. A replay makes new objects for the same data, and this keeps views from noticing.
 * Branches that `next` has in common with `source`, which it was made from, are left as they are.
 */
export function share<T>(old: T, next: T, source?: unknown, open = new Set<unknown>()): T {
  if (Object.is(old, next) || next === source || open.has(next)) return next;
  if (old instanceof Date && next instanceof Date) return +old === +next ? old : next;
  if (!isBranch(old) || !isBranch(next)) return next;
  if (Object.getPrototypeOf(old) !== Object.getPrototypeOf(next)) return next;

  open.add(next);
  let result: object = next;
  let same: boolean;
  const merge = (key: unknown, before: unknown, value: unknown): void => {
    const shared = share(before, value, child(source, key), open);
    if (!Object.is(shared, before)) same = false;
    if (Object.is(shared, value)) return;
    if (result === next) result = copy(next);
    put(result, key, shared);
  };

  if (Array.isArray(old) && Array.isArray(next)) {
    same = old.length === next.length;
    for (let i = 0; i < next.length; i++) if (old[i] !== next[i]) merge(i, old[i], next[i]);
  } else {
    const oldKeys = keysOf(old);
    const keys = keysOf(next);
    same = oldKeys.length === keys.length && keys.every((key, i) => key === oldKeys[i]);
    for (const key of keys) merge(key, child(old, key), child(next, key));
  }
  open.delete(next);
  return same ? old : (result as T);
}

/** Whether two values hold the same data. Leaves, other than dates, are compared by identity. */
export function equal(a: unknown, b: unknown): boolean {
  return Object.is(share(a, b), a);
}
