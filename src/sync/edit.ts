/** An edit as data. With `offline()` this is stored, and `docs/reference/formats.md` describes it. */
import type { CreatedId, Tree } from "../extension.js";

export type Id = string | number;

/** An edit's action is named for its table and its kind, such as `issues.update`. */
export const KINDS = ["create", "update", "remove", "restore"] as const;
export type Kind = (typeof KINDS)[number];

/** The payload of an edit's action. */
export interface Edit {
  /** A creation has none, unless the caller gave the key. */
  readonly id?: Id;
  /** What is sent. A removal has no fields, and a restoration has the whole row. */
  readonly fields: Tree;
  /** The row as the user saw it. For a creation, these are the table's defaults. */
  readonly base: Tree;
  /** For an undo or a redo: the uuid of the edit that it reverses. */
  readonly undoes?: string;
}

/** The id of an edit's row. A creation with no key has the temporary id that its action has made. */
export function rowIdOf(edit: Edit, createdIds: readonly CreatedId[] = []): Id {
  const [created] = createdIds;
  return edit.id ?? (created?.tempId as Id);
}

/** The `type` of the error with which an edit in conflict fails. */
export const CONFLICT = "conflict";

/** The `data` of that error. */
export interface ConflictData {
  readonly fields: string[];
  readonly theirs: Tree;
}
