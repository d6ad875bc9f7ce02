/** Plays a second user, who saves another value in the field that an edit of `marea/sync` is about to save. */
import type { Run } from "../action/run.js";

import type { Tree } from "../model/tree.js";
import type { Edit } from "../sync/edit/edit.js";
import type { Session } from "../sync/session.js";
import { pk } from "../utils.js";
import { known } from "./known.js";

export type SyncEdit = Edit;

/** Describes a run, if `marea/sync` has made it. */
export function syncEditOf(run: Run): SyncEdit | undefined {
  return known<Session>("sync")
    .find(({ engine }) => engine === run.engine)
    ?.editOf(run);
}

/** A third value for one field of an update. A boolean has none, so it cannot be in conflict. */
export function rivalFields({ kind, fields, base }: SyncEdit): Tree | undefined {
  if (kind !== "update") return undefined;
  for (const [field, mine] of Object.entries(fields)) {
    if (typeof mine === "string") return { [field]: `${base[field] ?? ""} (by a colleague)` };
    if (typeof mine === "number") return { [field]: Math.max(mine, Number(base[field]) || 0) + 1 };
  }
  return undefined;
}

/** Really saves the fields, since a value that the server did not have would go with the next load. */
export async function saveAsColleague(
  { table, id, base }: SyncEdit,
  fields: Tree,
  signal: AbortSignal,
): Promise<void> {
  const { server, keyField, versionField } = table;
  const about = { id, base, keyField, versionField, table: table.outline };
  const request = { ...about, fields, row: base, version: undefined, uuid: pk(), signal };
  const current = versionField ? await server.read!({ ...request, kind: "read" }) : base;
  const version = table.versionOf(current) as number | undefined;
  const row = { ...current, ...fields };
  const saved = await server.update!({ ...request, kind: "update", base: current, row, version });
  // With versions the server will answer 412. Without them, only a push can tell the page.
  if (!versionField) table.rows.receive({ ...fields, ...saved, [keyField]: id });
}
