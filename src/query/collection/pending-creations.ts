/**
 * Keeps a new row from showing twice. Until the server's answer gives a creation its real id, a load
 * or a push may bring the same row under that id, and nothing says that the two are one. So a list
 * holds back a row that may be such a copy, and shows the creation with its edits instead.
 */
import { PAGE_START, type Run, type Tree, changesOf, isObject } from "../../extension.js";
import type { ConfirmedList } from "./confirmed-list.js";
import { pickFields } from "./fields.js";
import type { Row } from "./row.js";

/** A creation with a temporary id whose request may have left. */
export interface PendingCreation {
  /** The fields that the server's copy must agree with. */
  readonly fields: Tree;
  /** A row that was known by this time is not the copy. */
  readonly sentAfter: number;
}

/** The pending creations whose copy may be among the rows that a list has got by `newestRowAt`. */
export function pendingCreationsIn(
  { table, rules }: ConfirmedList,
  newestRowAt = table.newestRowAt,
): PendingCreation[] {
  if (!table.tempRows.size || !rules.isSequence) return [];
  const found: PendingCreation[] = [];
  for (const { edits } of table.tempRows.values()) {
    if (!edits?.creation) continue;
    const { run, row, addedAt } = edits.creation;
    // Another tab may take a stored action over and send it, before this tab hears of that.
    if (!run.sent && !run.stored) continue;
    // What an earlier page has sent may even be in the rows that were stored.
    const sentAfter = run.sent === PAGE_START ? -1 : (run.sent ?? addedAt);
    if (sentAfter >= newestRowAt) continue;
    if (!rules.belongs(row) && !rules.belongs(edits.shown)) continue;
    found.push({ fields: sentFieldsOf(row, run, table.keyField), sentAfter });
  }
  return found;
}

/**
 * Marea cannot see the request, but what the user entered is in the action's payload. The row's
 * other fields may be guesses, such as a time, so they count only if there is nothing else.
 */
function sentFieldsOf(row: Tree, run: Run, keyField: string): Tree {
  const entered = new Set(changesOf({ value: run.payload }).map(({ value }) => value));
  const fields = Object.keys(row).filter((field) => field !== keyField);
  const fromPayload = fields.filter((field) => entered.has(row[field]));
  return pickFields(row, fromPayload.length ? fromPayload : fields);
}

/** A server may trim a text, change its case or add to it, and may turn a number into text. */
function agrees(sent: unknown, saved: unknown): boolean {
  if (sent == null || saved === undefined || isObject(sent) || isObject(saved)) return true;
  const one = String(sent).replace(/\s/g, "").toLowerCase();
  const other = String(saved).replace(/\s/g, "").toLowerCase();
  return typeof sent === "string" ? other.includes(one) : one === other;
}

export function mayBeCopyOf(
  { fields, sentAfter }: PendingCreation,
  copy: Tree,
  firstSeenAt: number,
): boolean {
  return (
    firstSeenAt > sentAfter &&
    Object.keys(fields).every((field) => agrees(fields[field], copy[field]))
  );
}

/** The rows that a list holds back: for each pending creation, those that may be its copy. */
export function possibleDuplicatesIn(list: ConfirmedList): Set<Row> {
  const duplicates = new Set<Row>();
  const creations = pendingCreationsIn(list);
  if (!creations.length) return duplicates;
  const earliest = Math.min(...creations.map(({ sentAfter }) => sentAfter));
  const candidates = [...new Set([...list.copies.keys(), ...list.table.edited])].filter(
    (row) => row.confirmed && row.firstSeenAt > earliest,
  );
  for (const creation of creations) {
    for (const row of candidates) {
      if (mayBeCopyOf(creation, row.confirmed!, row.firstSeenAt)) duplicates.add(row);
    }
  }
  return duplicates;
}
