import { matcher } from "./changes.js";
import { isBranch } from "./draft/immer.js";
import { MAX_DEPTH, child, copy, isObject, keysOf, put, valuesOf } from "./tree.js";

/** One call of `share`. */
class Sharing {
  /**
   * What each branch has become. A branch that is still being compared counts as equal to its
   * counterpart.
   */
  readonly #results = new Map<unknown, unknown>();
  readonly #open = new Set<unknown>();
  /** Branches that had no counterpart, and were not looked into. */
  readonly #unmatched: unknown[] = [];
  #replaced = false;
  #hasCycle = false;

  /** Whether the result has left all references between objects as they were. */
  get keptReferences(): boolean {
    if (this.#hasCycle) return false;
    const passed = new Set(this.#replaced ? this.#unmatched : []);
    for (const branch of passed) {
      if ((this.#results.get(branch) ?? branch) !== branch) return false;
      for (const inner of valuesOf(branch as object)) if (isBranch(inner)) passed.add(inner);
    }
    return true;
  }

  merge(old: unknown, next: unknown, source: unknown): unknown {
    if (old === next || next === source || !isObject(next)) return next;
    if (old instanceof Date && next instanceof Date) return +old === +next ? old : next;
    if (!isBranch(next)) return next;
    if (this.#results.has(next)) {
      this.#hasCycle ||= this.#open.has(next);
      return this.#results.get(next);
    }
    const isLike = isObject(old) && Object.getPrototypeOf(old) === Object.getPrototypeOf(next);
    if (!isLike || this.#open.size > MAX_DEPTH) {
      this.#unmatched.push(next);
      return next;
    }

    this.#results.set(next, old);
    this.#open.add(next);
    const result = Array.isArray(next)
      ? this.#mergeItems(old as unknown as unknown[], next, source)
      : this.#mergeKeys(old, next, source);
    this.#open.delete(next);
    this.#results.set(next, result);
    this.#replaced ||= result !== next;
    return result;
  }

  #mergeItems(old: unknown[], next: unknown[], source: unknown): unknown[] {
    const sources = Array.isArray(source) ? source : [];
    const inOld = matcher(old, next);
    const inSource = matcher(sources, next);
    let result = next;
    let same = old.length === next.length;
    for (let i = 0; i < next.length; i++) {
      const item = next[i];
      if (item === old[i]) continue;
      const from = inSource(i);
      const shared = from === item ? item : this.merge(inOld(i), item, from);
      same &&= Object.is(shared, old[i]);
      if (Object.is(shared, item)) continue;
      if (result === next) result = next.slice();
      result[i] = shared;
    }
    return same ? old : result;
  }

  #mergeKeys(old: object, next: object, source: unknown): object {
    const oldKeys = keysOf(old);
    const keys = keysOf(next);
    let result = next;
    let same = oldKeys.length === keys.length;
    keys.forEach((key, i) => {
      const before = child(old, key);
      const value = child(next, key);
      const shared = this.merge(before, value, child(source, key));
      same &&= key === oldKeys[i] && Object.is(shared, before);
      if (Object.is(shared, value)) return;
      if (result === next) result = copy(next);
      put(result, key, shared);
    });
    return same ? old : result;
  }
}

/**
 * Gives `next`, with each branch that equals its counterpart in `old` replaced by that
 * counterpart. A replay makes new objects for the same data, and this keeps views from noticing.
 * Branches that `next` has in common with `source`, which it was made from, are left as they are.
 * Where objects refer to each other, so that none can be replaced alone, it is all or nothing.
 */
export function share<T>(old: T, next: T, source?: unknown): T {
  if (old === next) return next;
  const sharing = new Sharing();
  const result = sharing.merge(old, next, source) as T;
  return result === old || sharing.keptReferences ? result : next;
}

/** Whether two values hold the same data. Leaves, other than dates, are compared by identity. */
export function equal(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  return isObject(a) && new Sharing().merge(a, b, undefined) === a;
}
