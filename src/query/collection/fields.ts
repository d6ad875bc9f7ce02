/** Comparing and picking the fields of rows. */
import { type Tree, equal, isPlain, put } from "../../extension.js";

/** A row's fields, `null` if the row is gone, or `undefined` if nothing is known of it. */
export type RowValue = Tree | null | undefined;

/** The top-level fields in which two rows differ. */
export function changedFields(before: Tree, after: Tree): string[] {
  return Object.keys({ ...before, ...after }).filter(
    (field) => !Object.is(before[field], after[field]),
  );
}

export function pickFields(row: Tree, fields: readonly string[]): Tree {
  const picked: Tree = {};
  for (const field of fields) put(picked, field, row[field]);
  return picked;
}

/** The fields of `after` that differ from `before`. */
export const patchBetween = (before: Tree, after: Tree): Tree =>
  pickFields(after, changedFields(before, after));

/** As a field's value in news of a row, this says that the row no longer has the field. */
export const ABSENT = Symbol("absent");

/** The row with the news in it. */
export function withFields(row: RowValue, fields: Tree): Tree {
  const merged = { ...row, ...fields };
  for (const field of Object.keys(fields)) if (fields[field] === ABSENT) delete merged[field];
  return merged;
}

/** Whether `part` has only what `whole` has too, at any depth of plain objects. */
function isPartOf(part: unknown, whole: unknown): boolean {
  if (!isPlain(part) || !isPlain(whole)) return equal(part, whole);
  return Object.keys(part).every((key) => key in whole && isPartOf(part[key], whole[key]));
}

/** Whether `now` lacks a key that `before` had, at any depth of plain objects. */
function hasLostKeys(before: unknown, now: unknown): boolean {
  if (!isPlain(before) || !isPlain(now)) return false;
  return Object.keys(before).some((key) => !(key in now) || hasLostKeys(before[key], now[key]));
}

/**
 * What a loaded copy says about its row. Entries differ in the fields that they have, so a missing
 * field or nested key counts as removed only if the same entry had it in its last load.
 */
export function newsIn(copy: Tree, lastLoaded: Tree | undefined, known: RowValue): Tree {
  if (!known) return copy;
  let news = copy;
  for (const field of Object.keys(lastLoaded ?? {})) {
    if (!(field in copy) && field in known) news = { ...news, [field]: ABSENT };
  }
  for (const field of Object.keys(copy)) {
    const value = copy[field];
    if (!isPlain(value) || value === known[field]) continue;
    const isExcerpt = isPartOf(value, known[field]) && !hasLostKeys(lastLoaded?.[field], value);
    if (isExcerpt) news = { ...news, [field]: known[field] };
  }
  return news;
}
