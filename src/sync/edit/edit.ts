/** An edit as data. With `offline()` this is stored, and `docs/reference/formats.md` describes it. */
import { type AnyAction, type CreatedId, type Run, type Tree, isObject } from "../../extension.js";
import type { Table } from "../describe/table.js";

export type Id = string | number;

/** An edit's action is named for its table and its kind, such as `issues.update`. */
export const KINDS = ["create", "update", "remove", "restore", "command"] as const;
export type Kind = (typeof KINDS)[number];

/** The payload of an edit's action. */
export interface Payload {
  /** A creation has none, unless the caller gave the key. */
  readonly id?: Id;
  /** What is sent. A removal has no fields, a restoration has the whole row, and a command's only show. */
  readonly fields: Tree;
  /** The server's row as the user last saw it. For a creation, these are the table's defaults. */
  readonly base: Tree;
  /** For the fields that can be merged: what the user had entered before this edit, where that is not `base`. */
  readonly typedOver?: Tree;
  /** For an undo or a redo: the uuid of the edit that it reverses. */
  readonly undoes?: string;
  /** For delayed updates that were joined: the fields that each call has set. */
  readonly calls?: readonly (readonly string[])[];
  /** For a restoration: the rows that come back with it, each with its table's name. */
  readonly cascaded?: readonly (readonly [string, Tree])[];
  /** For a command. */
  readonly name?: string;
  readonly input?: unknown;
}

/** An edit with its table, its kind and its row's id. */
export interface Edit extends Payload {
  readonly table: Table;
  readonly kind: Kind;
  /** A creation with no key has the temporary id that its action has made, or the real one once that is known. */
  readonly id: Id;
}

/** Tells which actions are edits. Any other is one of the application's own. */
export class EditNames extends Map<unknown, { table: Table; kind: Kind }> {
  constructor(tables: readonly Table[]) {
    super();
    for (const table of tables) {
      const kinds = KINDS.filter((kind) => kind !== "command" || table.options.commands);
      for (const kind of kinds) this.set(`${table.name}.${kind}`, { table, kind });
    }
  }

  editIn([name, payload]: AnyAction, createdIds: readonly CreatedId[] = []): Edit | undefined {
    const named = this.get(name);
    const [created] = createdIds;
    if (!named) return undefined;
    const id = (payload as Payload).id ?? ((created?.realId ?? created?.tempId) as Id);
    return { ...(payload as Payload), ...named, id };
  }

  editOf(run: Run): Edit | undefined {
    return this.editIn(run.action, run.identity?.createdIds);
  }

  /** A stored action may have been damaged, or come from a `migrate` with a bug. */
  readonly isWhole = ([name, payload]: AnyAction): boolean => {
    const kind = this.get(name)?.kind;
    if (!kind) return true;
    if (!isObject(payload) || !isObject(payload.fields) || !isObject(payload.base)) return false;
    return kind === "create" || payload.id != null;
  };
}

export const actionOf = (table: Table, kind: Kind, payload: Payload): AnyAction => [
  `${table.name}.${kind}`,
  payload,
];
