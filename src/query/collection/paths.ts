/** Finds the rows in an entry's data, and puts others in their places. */
import { type Path, type Tree, isObject } from "../../extension.js";

/** Is given a row, a list of rows, or whatever else the path leads to. Returns its replacement. */
type Visit = (leaf: unknown, path: Path) => unknown;

/** Like `map`, but it gives the same array if no item has changed. */
function mapped(list: unknown[], change: (item: unknown, index: number) => unknown): unknown[] {
  const next = list.map(change);
  return next.some((item, i) => item !== list[i]) ? next : list;
}

/** Replaces what stands at the end of a path, and copies only what leads to a change. */
export function mapLeaves(
  node: unknown,
  keys: readonly string[],
  visit: Visit,
  path: Path = [],
): unknown {
  if (Array.isArray(node) && (keys.length || Array.isArray(node[0])))
    return mapped(node, (item, i) => mapLeaves(item, keys, visit, [...path, i]));
  if (!keys.length || !isObject(node)) return visit(node, path);
  const [key, ...rest] = keys as [string];
  const next = mapLeaves(node[key], rest, visit, [...path, key]);
  return next === node[key] ? node : { ...node, [key]: next };
}

/** Replaces each row of a leaf. For `null` a row leaves its list. */
export function mapRows(leaf: unknown, swap: (row: Tree) => Tree | null): unknown {
  if (!Array.isArray(leaf)) return isObject(leaf) ? swap(leaf) : leaf;
  const next = mapped(leaf, (item) => (isObject(item) ? swap(item) : item));
  return next === leaf ? leaf : next.filter((item, i) => item !== null || leaf[i] === null);
}
