/** Plays a second user, who saves another value in the field that an edit of `marea/sync` is about to save. */
import type { Run } from "../action/run.js";

import type { Tree } from "../model/tree.js";
import type { Edit, Kind } from "../sync/edit.js";
import type { Session } from "../sync/session.js";
import type { Table } from "../sync/table.js";
import { pk } from "../utils.js";
import type { StoreEngine } from "../store/store-engine.js";
import { known } from "./known.js";

export interface SyncEdit extends Edit {
  readonly table: Table;
  readonly kind: Kind;
}

/** Describes a run, if `marea/sync` has made it. */
export function syncEditOf(run: Run): SyncEdit | undefined {
  const session = known<Session>("sync").find(
    ({ store }) => store === (run.engine as StoreEngine).self.store,
  );
  const named = session?.editNames.get(run.name);
  return named && { ...(run.payload as Edit), ...named };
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
  const request = { id: id!, fields, row: base, version: undefined, uuid: pk(), signal };
  const current = versionField ? await server.read!(request) : base;
  const version = table.versionOf(current) as number | undefined;
  const saved = await server.update!({ ...request, row: { ...current, ...fields }, version });
  // With versions the server will answer 412. Without them, only a push can tell the page.
  if (!versionField) table.rows.receive({ ...fields, ...saved, [keyField]: id });
}
