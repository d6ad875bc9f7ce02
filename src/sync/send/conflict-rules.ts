/** Decides conflicts. Everything here is pure. */
import { type Tree, has, isObject } from "../../extension.js";
import { compareVersions, keyOf } from "../../query/for-sync.js";
import type { Table } from "../describe/table.js";
import { copyFields } from "../edit/copy-fields.js";
import { type Ledger, hasCreated, hasWritten, isOwn } from "../ledger/ledger.js";
import { filterFields, isEmpty, isSameValue, valueIn } from "../values.js";

export interface Comparison {
  readonly table: Table;
  /** The row as the user saw it. */
  readonly base: Tree;
  /** The fields of the edit, or `null` for a removal or a command, which are about the whole row. */
  readonly mine: Tree | null;
  /** The newest copy from the server. */
  readonly theirs: Tree;
  readonly ledgerOf: (table: Table, id: unknown) => Ledger;
}

/**
 * Returns the fields that are in conflict. An update is checked in the fields that it changes, and
 * a removal in all that a user can edit. The first line that fits a field decides.
 *
 * | The server's value is                           | Because                             | Conflict |
 * | ----------------------------------------------- | ----------------------------------- | -------- |
 * | missing, from another version than the base's   | the read leaves the field out       | yes      |
 * | missing, or the base's                          | no one has changed it               | no       |
 * | one of the user's own                           | the user's earlier edit changed it  | no       |
 * | the edit's                                      | both users want the same            | no       |
 * | a new stamp, in a removal after the user's save | that save may have set it           | no       |
 * | not in the base, of the base's version          | a list left the field out           | no       |
 * | not in the base, in a removal with `readFirst`  | the user has never had it loaded    | no       |
 * | anything else                                   | someone else has changed it         | yes      |
 */
export function findConflicts(id: unknown, comparison: Comparison): string[] {
  const { table, base, mine, theirs } = comparison;
  const ledger = comparison.ledgerOf(table, id);
  const order = compareVersions(table.versionOf(theirs), table.versionOf(base));
  const isInConflict = (field: string): boolean => {
    if (!has(theirs, field))
      return valueIn(base, field) !== undefined && !["same", "unknown"].includes(order);
    const value = theirs[field];
    if (isSameValue(value, valueIn(base, field))) return false;
    if (isOwn(ledger, field, value)) return false;
    if (mine && isSameValue(mine[field], value)) return false;
    if (!mine && table.isStamp(field) && hasWritten(ledger)) return false;
    if (has(base, field)) return true;
    return order !== "same" && !(table.server.readFirst && !mine);
  };
  const fields = Object.keys(table.editable(mine ?? theirs)).filter(isInConflict);
  return mine ? fields : [...fields, ...nestedConflicts(comparison)];
}

/** The fields in which someone else has added or changed a row that the server would remove too. */
function nestedConflicts({ table, base, theirs, ledgerOf }: Comparison): string[] {
  const embeds = table.embeds.filter(({ field, table: inner, ref }) => {
    const seenRows = base[field];
    const rows = theirs[field];
    if (!ref?.cascades || !Array.isArray(seenRows) || !Array.isArray(rows)) return false;
    const seenByKey = new Map(seenRows.map((row) => [keyOf(row[inner.keyField]), row]));
    return rows.some((row) => {
      const id = row[inner.keyField];
      const seen = seenByKey.get(keyOf(id));
      if (!seen && !hasCreated(ledgerOf(inner, id))) return true;
      // Of a row that the user has created since, each field must still be the user's own.
      const base = seen ?? Object.fromEntries(Object.keys(row).map((name) => [name, null]));
      return (
        findConflicts(id, { table: inner, base, mine: null, theirs: row, ledgerOf }).length > 0
      );
    });
  });
  return embeds.map(({ field }) => field);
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
  return isEmpty(fields) ? undefined : fields;
}
