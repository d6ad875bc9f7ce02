/** Finds and replaces temporary ids, as values and as keys, in plain objects, arrays, `Map`s and `Set`s. */
import {
  type Tree,
  child,
  copyStale,
  isBranch,
  isCollection,
  isDraft,
  ownKeys,
  put,
  valuesOf,
} from "../extension.js";
import { ID_IN_TEXT } from "./generate.js";
import { type TempId, findTempId, isIdentified, registry, toRealId } from "./registry.js";

/** Where an id was found: only inside rows of lists, or also outside them. */
export type IdPosition = "in a row" | "outside rows";

const isList = (value: unknown): value is unknown[] | Set<unknown> =>
  Array.isArray(value) || value instanceof Set;

/** The values of a branch, and its keys if those can be ids. */
const partsOf = (branch: object): Iterable<unknown> =>
  isCollection(branch) || Array.isArray(branch) ? valuesOf(branch) : Object.entries(branch).flat();

export function findIds(value: unknown): Map<TempId, IdPosition> {
  const found = new Map<TempId, IdPosition>();
  if (registry.isEmpty) return found;
  const seen = new Set<unknown>();
  const rows: unknown[] = [];
  const search = (stack: unknown[], position: IdPosition): void => {
    while (stack.length) {
      const next = stack.pop();
      const temp = findTempId(next);
      if (temp && !found.has(temp)) found.set(temp, position);
      if (!isBranch(next) || seen.has(next)) continue;
      seen.add(next);
      for (const part of partsOf(next)) {
        const isRow = isList(next) && isBranch(part) && !isList(part);
        if (isRow) rows.push(part);
        else stack.push(part);
      }
    }
  };
  search([value], "outside rows");
  search(rows, "in a row");
  return found;
}

export const idsIn = (value: unknown): TempId[] => [...findIds(value).keys()];

/** Copies the branches that `needsEdit` picks, and those that lead to them, and has `edit` change each copy. */
function editCopies<T>(
  value: T,
  needsEdit: (branch: object) => boolean,
  edit: (copy: object) => void,
): T {
  if (isDraft(value)) return value;
  const copies = copyStale([value], needsEdit);
  for (const copy of copies.values()) if (needsEdit(copy)) edit(copy);
  return (copies.get(value) ?? value) as T;
}

/** Empties a branch and fills it again, so that a renamed key keeps its position. */
function refill(branch: object, entries: unknown[][]): void {
  if (isCollection(branch)) branch.clear();
  else if (Array.isArray(branch)) branch.length = 0;
  else for (const key of Object.keys(branch)) Reflect.deleteProperty(branch, key);
  for (const [key, value] of entries) put(branch, key, value);
}

function holdsIdentifiedId(branch: object): boolean {
  for (const part of partsOf(branch)) if (isIdentified(findTempId(part))) return true;
  return false;
}

/** Returns the value with the real ids in it. A branch that needs no change keeps its identity. */
export function translate<T>(value: T): T {
  if (registry.isEmpty || !isBranch(value)) return toRealId(value) as T;
  return editCopies(value, holdsIdentifiedId, (copy) => {
    const entries = ownKeys(copy).map((key) => [toRealId(key), toRealId(child(copy, key))]);
    refill(copy, entries);
  });
}

const isFailed = (value: unknown): boolean => findTempId(value)?.status === "failed";

/** Whether a row has a failed id among its own fields. An id in a list inside the row does not count. */
function isFailedRow(row: unknown, seen = new Set<unknown>()): boolean {
  if (!isBranch(row)) return isFailed(row);
  if (isList(row) || seen.has(row)) return false;
  seen.add(row);
  return ownKeys(row).some((key) => !isFailed(key) && isFailedRow(child(row, key), seen));
}

/**
 * Returns the value without the rows that hold an id whose creation was rolled back. Only the
 * innermost row goes, so a column stays when one of its cards fails.
 */
export function withoutFailedRows<T>(value: T): T {
  const goes = (branch: object, key: unknown): boolean =>
    isList(branch) ? isFailedRow(child(branch, key)) : isFailed(key);
  return editCopies(
    value,
    (branch) => ownKeys(branch).some((key) => goes(branch, key)),
    (copy) => {
      const keys = ownKeys(copy).filter((key) => !goes(copy, key));
      refill(
        copy,
        keys.map((key, index) => [Array.isArray(copy) ? index : key, child(copy, key)]),
      );
    },
  );
}

/** The key of a lane or a row may be a text with an id inside, such as `row-${id}`. */
export function translateKey(key: unknown): unknown {
  const real = toRealId(key);
  const mayHoldId = real === key && typeof key === "string" && key.length > 16;
  return mayHoldId ? key.replace(ID_IN_TEXT, (id) => String(toRealId(id))) : real;
}

export function translateKeys(map: Map<unknown, unknown>): void {
  for (const [key, value] of [...map]) {
    const realKey = translateKey(key);
    if (Object.is(realKey, key) || map.has(realKey)) continue;
    map.set(realKey, value);
    map.delete(key);
  }
}

/** Notes under which keys a model holds ids. Once those have failed, only these keys need watching. */
export function noteKeysWithIds(model: Tree): void {
  for (const [key, value] of Object.entries(model)) {
    // A fault keeps the payload of the action that failed, which no handler sends.
    if (key !== "errors" && !idsIn(value).every(isIdentified)) registry.keysWithIds.add(key);
  }
}
