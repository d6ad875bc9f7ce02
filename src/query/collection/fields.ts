/** Comparing and picking the fields of rows. */
import type { Tree } from "../../extension.js";

/** A row's fields, `null` if the row is gone, or `undefined` if nothing is known of it. */
export type RowValue = Tree | null | undefined;

/** The top-level fields in which two rows differ. */
export function changedFields(before: Tree, after: Tree): string[] {
  return Object.keys({ ...before, ...after }).filter(
    (field) => !Object.is(before[field], after[field]),
  );
}

export function pickFields(row: Tree, fields: readonly string[]): Tree {
  return Object.fromEntries(fields.map((field) => [field, row[field]]));
}

/** The fields of `after` that differ from `before`. */
export const patchBetween = (before: Tree, after: Tree): Tree =>
  pickFields(after, changedFields(before, after));
