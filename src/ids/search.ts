/** Finds and replaces temporary ids, as values and as keys, in plain objects, arrays, `Map`s and `Set`s. */
import { isBranch, stateOf } from "../model/draft/immer.js";
import { copyStale } from "../model/draft/loans.js";
import { child, isCollection, ownKeys, put, valuesOf } from "../model/tree.js";
import { IN_TEXT, Stage, type Temp, census, realOf, tempOf } from "./temp.js";

const isList = (value: unknown): value is unknown[] | Set<unknown> =>
  Array.isArray(value) || value instanceof Set;

const partsOf = (branch: object): Iterable<unknown> =>
  isCollection(branch) || Array.isArray(branch) ? valuesOf(branch) : Object.entries(branch).flat();

/** The ids in a value, each with whether it stands anywhere but inside a row of a list. */
export function idsIn(value: unknown): Map<Temp, boolean> {
  const found = new Map<Temp, boolean>();
  if (census.isEmpty) return found;
  const seen = new Set<unknown>();
  const rows: unknown[] = [];
  const search = (open: unknown[], isOutside: boolean): void => {
    while (open.length) {
      const next = open.pop();
      const temp = tempOf(next);
      if (temp && !found.has(temp)) found.set(temp, isOutside);
      if (!isBranch(next) || seen.has(next)) continue;
      seen.add(next);
      for (const part of partsOf(next))
        (isList(next) && isBranch(part) && !isList(part) ? rows : open).push(part);
    }
  };
  search([value], true);
  search(rows, false);
  return found;
}

/** Copies the branches that `isStale` picks, and those that lead to them, and has `mend` edit each copy. */
function revised<T>(
  value: T,
  isStale: (branch: object) => boolean,
  mend: (copy: object) => void,
): T {
  if (stateOf(value)) return value;
  const copies = copyStale([value], isStale);
  for (const copy of copies.values()) if (isStale(copy)) mend(copy);
  return (copies.get(value) ?? value) as T;
}

/** Puts new keys and values in a branch, in the order of the old. */
function refill(branch: object, entries: unknown[][]): void {
  if (isCollection(branch)) branch.clear();
  else if (Array.isArray(branch)) branch.length = 0;
  else for (const key of Object.keys(branch)) Reflect.deleteProperty(branch, key);
  for (const [key, value] of entries) put(branch, key, value);
}

/** The value with the real ids in it. What holds no id that has been named keeps its identity. */
export function translate<T>(value: T): T {
  if (census.isEmpty || !isBranch(value)) return realOf(value) as T;
  const holdsNamed = (branch: object): boolean => {
    for (const part of partsOf(branch)) if (tempOf(part)?.stage === Stage.Named) return true;
    return false;
  };
  return revised(value, holdsNamed, (copy) =>
    refill(
      copy,
      ownKeys(copy).map((key) => [realOf(key), realOf(child(copy, key))]),
    ),
  );
}

/** The value without the rows that hold an id whose creation was taken back. */
export function withoutFallen<T>(value: T): T {
  const stays = (row: unknown): boolean =>
    ![...idsIn(row).keys()].some(({ stage }) => stage === Stage.Fallen);
  return revised(
    value,
    (branch) => isList(branch) && ![...branch].every(stays),
    (copy) => refill(copy, [...[...(copy as unknown[])].filter(stays).entries()]),
  );
}

/** The name of a lane or a row may be a text with an id in it, such as `row-${id}`. */
export function translateKey(key: unknown): unknown {
  const real = realOf(key);
  const isText = real === key && typeof key === "string" && key.length > 16;
  return isText ? key.replace(IN_TEXT, (id) => String(realOf(id))) : real;
}

export function rekey(map: Map<unknown, unknown>): void {
  for (const [key, value] of [...map]) {
    const name = translateKey(key);
    if (!Object.is(name, key) && !map.has(name)) map.set(name, value).delete(key);
  }
}
