/** Finds out what a recipe would do to some data, and changes nothing. */
import { type Tree, changesOf, equal, idOf, revise, withoutMarking } from "../../extension.js";

/** Edits what `holder` has under `key`, which it may also replace. */
export type DataEdit = (holder: Tree, key: string) => unknown;

/** Returns the data as the edit would leave it. An edit that throws leaves it as it was. */
export function tryEdit(data: unknown, edit: DataEdit): unknown {
  try {
    return withoutMarking(() => revise({ data }, (draft) => edit(draft, "data"))).after.data;
  } catch {
    return data;
  }
}

/** Whether making the edit twice is the same as making it once. Setting a title is, and counting is not. */
export function isIdempotent(data: unknown, edit: DataEdit): boolean {
  const once = tryEdit(data, edit);
  return equal(once, tryEdit(once, edit));
}

/** Whether the edit adds an item to a list that already has one with that `id`. */
export function addsDuplicate(data: unknown, edit: DataEdit): boolean {
  const changes = changesOf({ old: data, value: tryEdit(data, edit) });
  return changes.some(({ old, value }) => countDuplicates(value) > countDuplicates(old));
}

function countDuplicates(list: unknown): number {
  const ids = Array.isArray(list) ? list.map(idOf).filter((id) => id !== undefined) : [];
  return ids.length - new Set(ids).size;
}
