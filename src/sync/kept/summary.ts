import type { Edit, EditNames } from "../edit/edit.js";
import { realId } from "../../ids/index.js";
import type { QueuedAction } from "../send/queue.js";
import type { EditSummary } from "../types.js";

/** An edit, or one of the application's own actions, as `db.waiting` and `db.refused` show it. */
export function summarize(
  names: EditNames,
  { action, createdIds }: Omit<QueuedAction, "uuid">,
): EditSummary {
  const edit = names.editIn(action, createdIds);
  if (!edit) return { kind: "action", action };
  const { table, fields, name } = edit;
  const kind = edit.kind === "restore" ? "create" : edit.kind;
  const summary = { table: table.name, kind, id: realId(edit.id), fields, ...(name && { name }) };
  editOfSummary.set(summary, edit);
  return summary as EditSummary;
}

/** `syncStatus` names an edit's row by its base, since that row may not be loaded. */
export const editOfSummary = /* @__PURE__ */ new WeakMap<object, Edit>();
