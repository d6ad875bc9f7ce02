/** Decides conflicts. Everything here is pure. */
import { type Tree, isObject } from "../extension.js";
import { copyFields } from "./copy-fields.js";
import { filterFields, isAmong, isSameValue, isStamp } from "./values.js";

/** For each field, the values that this user's own saves have left there. */
export type OwnValues = Record<string, unknown[]>;

export interface Comparison {
  /** The row as the user saw it. */
  readonly base: Tree;
  /** The fields of the edit, or `null` for a removal. */
  readonly mine: Tree | null;
  /** The newest copy from the server. */
  readonly theirs: Tree;
  readonly own: OwnValues;
  readonly versionField?: string;
}

/**
 * Returns the fields that are in conflict. An update is checked in the fields that it changes, and
 * a removal in all but the version. The first line that fits a field decides.
 *
 * | The server's value is                           | Because                            | Conflict |
 * | ----------------------------------------------- | ---------------------------------- | -------- |
 * | the base's                                      | no one has changed it              | no       |
 * | one of the user's own                           | the user's earlier edit changed it | no       |
 * | the edit's                                      | both users want the same           | no       |
 * | a new stamp, in a removal after the user's save | that save may have set it          | no       |
 * | not in the base, and the versions are the same  | a list left the field out          | no       |
 * | anything else                                   | someone else has changed it        | yes      |
 */
export function findConflicts({ base, mine, theirs, own, versionField }: Comparison): string[] {
  const isSameVersion = !!versionField && base[versionField] === theirs[versionField];
  const isRemovalAfterOwnSave = !mine && Object.keys(own).length > 0;
  return Object.keys(mine ?? theirs).filter((field) => {
    if (field === versionField || !(field in theirs)) return false;
    const value = theirs[field];
    if (isSameValue(value, base[field])) return false;
    if (isAmong(own[field], value)) return false;
    if (mine && isSameValue(value, mine[field])) return false;
    if (isRemovalAfterOwnSave && isStamp(field)) return false;
    return field in base || !isSameVersion;
  });
}

/** Returns what to save after a choice: some fields, `null` to remove the row, or `undefined` for nothing. */
export function applyChoice(
  mine: Tree | null,
  inConflict: readonly string[],
  choice: unknown,
): Tree | null | undefined {
  if (choice === "mine") return mine;
  if (choice !== "theirs" && !(mine && isObject(choice))) {
    throw new TypeError(
      'A conflict is resolved with "mine", "theirs" or, for an update, an object of fields.',
    );
  }
  const others = filterFields(mine ?? {}, (field) => !inConflict.includes(field));
  const fields = isObject(choice) ? { ...others, ...copyFields("resolve", choice) } : others;
  return Object.keys(fields).length ? fields : undefined;
}
