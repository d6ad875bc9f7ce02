/** What an action can do to a row. Each recipe here edits `{ row }`, the model of the row's timeline. */
import {
  type Identification,
  type Mutation,
  type Run,
  State,
  TargetedMutation,
  type Tree,
  current,
  currentFrame,
  ensure,
  idHooks,
  isDraft,
  isObject,
  now,
  pending,
} from "../../extension.js";
import { runsInDoubt } from "../../storage/stored-caches.js";
import { type DataEdit, isIdempotent } from "../overlap/try-edit.js";
import { mayHold } from "../overlap/verdict.js";
import { type RowValue, changedFields, pickFields } from "./fields.js";
import type { RowTable } from "./row-table.js";
import { type RowEdits, WHOLE_ROW } from "./row.js";

type RowModel = { row: RowValue };

interface RowChange {
  /** How warnings name the change: the user's recipe, if there is one. */
  readonly source: unknown;
  readonly edit: (model: RowModel, edits: RowEdits, run: Run) => unknown;
  /** Called each time that a run writes the mutation, before `edit`. */
  readonly prepare?: (edits: RowEdits, run: Run) => void;
}

const undrafted = (row: RowValue): RowValue => (isDraft(row) ? current(row) : row);

/** Makes a mutation of one row, which notes the fields that it changes. */
function rowMutation(table: RowTable, id: unknown, { source, edit, prepare }: RowChange): Mutation {
  const editsByRun = new WeakMap<Run, RowEdits>();
  const findTarget = (run: Run): RowEdits => {
    const edits = table.editsOf(id);
    editsByRun.set(run, edits);
    prepare?.(edits, run);
    return edits;
  };
  const recipe = (draft: Tree): unknown => {
    const { run } = currentFrame()!;
    const edits = editsByRun.get(run)!;
    const before = undrafted(draft.row as RowValue);
    const result = edit(draft as RowModel, edits, run);
    const after = undrafted(draft.row as RowValue);
    const fields = edits.writes.get(run)?.fields;
    if (!before || !after) fields?.add(WHOLE_ROW);
    if (after) for (const field of changedFields(before ?? {}, after)) fields?.add(field);
    return result;
  };
  return new TargetedMutation(findTarget, recipe, source);
}

export function produceRow(table: RowTable, id: unknown, recipe: (row: Tree) => unknown): Mutation {
  const asDataEdit: DataEdit = (holder, key) => holder[key] && recipe(holder[key] as Tree);
  return rowMutation(table, id, {
    source: recipe,
    edit({ row }, edits, run) {
      const write = edits.writes.get(run);
      if (row === undefined && write) {
        write.unapplied ??= new Set();
        write.unapplied.add(asDataEdit);
      }
      if (!row) return;
      const mayBeIncluded = mayHold(edits.row.uncertainAt, run);
      const wouldCountTwice = mayBeIncluded && !isIdempotent(undrafted(row), asDataEdit);
      if (!wouldCountTwice) return recipe(row);
      runsInDoubt.add(run);
    },
  });
}

export function removeRow(table: RowTable, id: unknown): Mutation {
  return rowMutation(table, id, { source: removeRow, edit: (model) => (model.row = null) });
}

export function addRow(table: RowTable, row: Tree): Mutation {
  const hasTempId = isCreatedId(row[table.keyField]);
  return rowMutation(table, row[table.keyField], {
    source: addRow,
    edit(model) {
      const known = undrafted(model.row);
      const isRemovedSinceSent = hasTempId && known === null;
      if (isRemovedSinceSent) return;
      // If a push has brought the row under its real id, that is newer than what was sent.
      model.row = pending(hasTempId ? { ...row, ...known } : { ...known, ...row }, State.Adding);
    },
    prepare(edits, run) {
      if (run.outcome || (edits.creation && edits.creation.run !== run)) return;
      // Adding a row that the server still has, as when a removal in flight is undone, creates nothing.
      if (edits.row.confirmed && !hasTempId) return;
      edits.creation = { run, row };
      if (run.sent) table.creations.add(edits);
    },
  });
}

/** Which fields of a server's answer count is decided once, when the answer comes. */
interface AcceptedAnswer {
  readonly answer: Tree;
  readonly fields: string[];
}

const acceptedAnswers = new WeakMap<Run, Map<RowEdits, AcceptedAnswer>>();
const answersOf = (run: Run): Map<RowEdits, AcceptedAnswer> =>
  ensure(acceptedAnswers, run, () => new Map());

export function confirmRow(table: RowTable, id: unknown, saved: Tree | undefined): Mutation {
  const { keyField } = table;
  const identifies = identifyOrCheck(id, saved?.[keyField], keyField);
  const answer = isObject(saved) ? saved : {};
  const hadTempId = isCreatedId(id);
  const mutation = rowMutation(table, id, {
    source: confirmRow,
    edit(model, edits, run) {
      const isOvertaken = (field: string): boolean =>
        hadTempId && edits.row.isLoadedSince(run.sent, field);
      const fields = answersOf(run)
        .get(edits)!
        .fields.filter((field) => !isOvertaken(field));
      if (model.row) Object.assign(model.row, pickFields(answer, fields));
      else if (model.row === undefined && answer[keyField] != null) model.row = answer;
    },
    prepare(edits, run) {
      const accepted = answersOf(run).get(edits);
      if (accepted && (run.outcome || accepted.answer === answer)) return;
      const arrival = { requestedAt: run.sent ?? now(), receivedAt: 0 };
      const fields = edits.row.acceptFields(answer, arrival, run);
      answersOf(run).set(edits, { answer, fields });
    },
  });
  mutation.identifies = identifies;
  return mutation;
}

/** The answer to a creation identifies its temporary id. Any other answer must be about the same row. */
function identifyOrCheck(
  id: unknown,
  savedId: unknown,
  keyField: string,
): Identification | undefined {
  if (isCreatedId(id)) return idHooks!.identify(id, savedId);
  if (savedId == null || String(savedId) === String(id)) return;
  throw new TypeError(
    `collection: the answer for the row ${String(id)} has the ${keyField} ${String(savedId)}. Where the server makes it, use tempId().`,
  );
}

/** Whether an id is a temporary one, or the real id of one that the running action has made. */
function isCreatedId(id: unknown): boolean {
  const createdIds = currentFrame()?.run.identity?.createdIds ?? [];
  return !!idHooks?.holdsTempId(id) || createdIds.some(({ realId }) => realId === id);
}
