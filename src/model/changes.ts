/** How one version of a model differs from another. */
import { isBranch } from "./draft/immer.js";
import { type Path, child, has, idOf, isObject, keysOf } from "./tree.js";

/**
 * Returns a function that finds the earlier version of the item at an index of `later`. That is the
 * item itself, or the item with its `id`, or for an item with no `id` the one at the same index.
 */
export function matcher(earlier: unknown[], later: unknown[]): (index: number) => unknown {
  const shift = earlier.length - later.length;
  let misses = 0;
  let known: Map<unknown, unknown> | undefined;
  return (index) => {
    const item = later[index];
    const here = earlier[index];
    if (here === item || !isObject(item)) return here;
    const shifted = index + shift < 0 ? undefined : earlier[index + shift];
    if (shifted === item) return item;
    const id = idOf(item);
    const isIt = (other: unknown): boolean =>
      id === undefined ? other === item : idOf(other) === id;
    if (isIt(here)) return here;
    if (isIt(shifted)) return shifted;
    // Building a map of the earlier items pays only once it is clear that many have moved.
    misses++;
    if (misses > 2)
      known ??= new Map(earlier.filter(isObject).map((old) => [idOf(old) ?? old, old]));
    const found = known ? known.get(id ?? item) : earlier.find(isIt);
    return found ?? (id === undefined ? here : undefined);
  };
}

/** A location in a model whose value has changed. */
export interface Change {
  readonly value: unknown;
  readonly old?: unknown;
  readonly key?: unknown;
  readonly parent?: Change;
}

export function pathOf(change: Change): Path {
  const path: unknown[] = [];
  for (; change.parent; change = change.parent) path.push(change.key);
  return path.reverse();
}

/**
 * Lists the root and each location under it that has changed, outer ones first. An array item that
 * has only moved is left out. Each branch is visited once, without recursion.
 */
export function changesOf(root: Change): Change[] {
  const changes = [root];
  const seen = new Set<unknown>();
  for (const parent of changes) {
    const { value: branch, old: was } = parent;
    if (!isBranch(branch) || seen.has(branch)) continue;
    seen.add(branch);
    if (Array.isArray(branch) && Array.isArray(was)) {
      const match = matcher(was, branch);
      for (let key = 0; key < branch.length; key++) {
        const value: unknown = branch[key];
        if (key < was.length && was[key] === value) continue;
        const old = match(key);
        if (old !== value) changes.push({ value, old, key, parent });
      }
      continue;
    }
    for (const key of keysOf(branch)) {
      const old = child(was, key);
      const value = child(branch, key);
      if (old !== value || !has(was, key)) changes.push({ value, old, key, parent });
    }
  }
  return changes;
}

/** Whether a value has only primitives, dates and branches in it. A `File` or a class instance is not plain data. */
export function isPlainData(root: unknown): boolean {
  return changesOf({ value: root }).every(
    ({ value }) => Object(value) !== value || isBranch(value) || value instanceof Date,
  );
}
