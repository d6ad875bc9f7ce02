/**
 * Keeps a new row from showing twice. Until the server's answer gives a creation its real id, a load
 * or a push may bring the same row under that id, and nothing says that the two are one. So every
 * list holds back a row that may be such a copy, and shows the creation with its edits instead.
 *
 * A creation that is taken over from another tab may come after the user has seen its copy and edited
 * it. Then the copy stays, and the creation is held back.
 */
import { PAGE_START, type Tree, changesOf, isObject } from "../../extension.js";
import { BEFORE_STORED_DATA } from "../../storage/stored-caches.js";
import { pickFields } from "./fields.js";
import type { RowTable } from "./row-table.js";
import type { Row, RowEdits } from "./row.js";

/** A creation with a temporary id whose request may have left. */
interface PendingCreation {
  readonly row: Row;
  readonly isFromOtherPage: boolean;
  /** The fields that the server's copy must agree with. */
  readonly fields: Tree;
  /** A row that was known by this time is not the copy. */
  readonly sentAfter: number;
}

/** Returns a test for whether a row has to be held back, since another row may be the same one. */
export function duplicateTestFor(table: RowTable): (row: Row) => boolean {
  const creations = [...table.sentCreations].flatMap((edits) => describe(edits, table) ?? []);
  const takenOver = creations.filter(({ isFromOtherPage }) => isFromOtherPage);
  const editedRows = takenOver.length ? [...table.rows.values()].filter(isEditedOnlyHere) : [];
  const givingWay = takenOver.filter((creation) =>
    editedRows.some((row) => mayBeCopy(row, creation)),
  );
  return (row) =>
    creations.some((creation) =>
      givingWay.includes(creation) ? row === creation.row : mayBeCopy(row, creation),
    );
}

function mayBeCopy(
  { firstSeenAt, firstCopy }: Row,
  { fields, sentAfter }: PendingCreation,
): boolean {
  return firstSeenAt > sentAfter && agreesWith(fields, firstCopy!);
}

function isEditedOnlyHere({ edits, writtenAt, isEditedElsewhere }: Row): boolean {
  return !isEditedElsewhere && (edits !== undefined || !!writtenAt?.size);
}

function describe({ creation, row }: RowEdits, table: RowTable): PendingCreation | undefined {
  if (!creation || table.tempRows.get(row.key) !== row) return undefined;
  const { run } = creation;
  // What an earlier page has sent may even be among the rows that were stored.
  const sentAfter = run.sent === PAGE_START ? BEFORE_STORED_DATA : run.sent!;
  const fields = sentFieldsOf(creation.row, table.inputOf(run), table.keyField);
  return { row, isFromOtherPage: run.restored, fields, sentAfter };
}

/**
 * Marea cannot see the request, but it knows the `input` that the user entered. The row's
 * other fields may be guesses, such as a time, so they count only if there is nothing else.
 */
function sentFieldsOf(row: Tree, input: unknown, keyField: string): Tree {
  const entered = new Set(changesOf({ value: input }).map(({ value }) => value));
  const fields = Object.keys(row).filter((field) => field !== keyField);
  // A 0 or a `false` may be in the input by chance, and tells few rows apart.
  const fromInput = fields.filter((field) => row[field] && entered.has(row[field]));
  const texts = fields.filter((field) => typeof row[field] === "string");
  return pickFields(row, [fromInput, texts].find(({ length }) => length) ?? fields);
}

/** A server may trim a text, change its case or add to it, and may turn a number into text. */
function agrees(sent: unknown, saved: unknown): boolean {
  if (sent == null || saved === undefined || isObject(sent) || isObject(saved)) return true;
  const one = String(sent).replace(/\s/g, "").toLowerCase();
  const other = String(saved).replace(/\s/g, "").toLowerCase();
  return typeof sent === "string" ? other.includes(one) : one === other;
}

function agreesWith(fields: Tree, copy: Tree): boolean {
  return Object.keys(fields).every((field) => agrees(fields[field], copy[field]));
}
