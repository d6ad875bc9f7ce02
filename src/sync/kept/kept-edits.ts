/** The edits that were refused or are in conflict, found by their rows. */
import { type Tree, ensure } from "../../extension.js";
import type { Session } from "../session.js";
import type { Table } from "../describe/table.js";
import { type Edit, type Payload, actionOf } from "../edit/edit.js";
import { CONFLICT } from "../send/failures.js";
import type { KeptAction, KeptError, QueuedAction } from "../send/queue.js";

export interface KeptEdit {
  readonly edit: Edit;
  readonly queued: QueuedAction;
  /** The kept action itself, or the creation that this edit was rolled back with. */
  readonly root: KeptAction;
  readonly state: "refused" | "in conflict" | "rolled back";
}

/** The `data` of the error of a conflict. */
export interface ConflictData {
  readonly fields: string[];
  readonly theirs: Tree;
}

export class KeptEdits {
  readonly #indexes = new WeakMap<object, Map<string, KeptEdit[]>>();
  /** The actions that were replaced or made needless. A fault that someone has kept must not retry one. */
  readonly retired = new Set<string>();

  constructor(private readonly session: Session) {}

  /** Oldest first within each row. */
  get byRow(): ReadonlyMap<string, KeptEdit[]> {
    const { kept } = this.session.queue;
    return ensure(this.#indexes, kept, () => this.#index(kept));
  }

  get all(): KeptEdit[] {
    return [...this.byRow.values()].flat();
  }

  of(table: Table, id: unknown): readonly KeptEdit[] {
    return this.byRow.get(table.nameOf(id)) ?? [];
  }

  rewrite({ edit, queued }: KeptEdit, change: Partial<Payload>, error?: KeptError): void {
    const payload = { ...(queued.action[1] as Payload), ...change };
    this.session.queue.rewrite(queued.uuid, actionOf(edit.table, edit.kind, payload), error);
  }

  retire({ root }: KeptEdit): void {
    this.retired.add(root.uuid);
    root.discard();
  }

  #index(kept: readonly KeptAction[]): Map<string, KeptEdit[]> {
    const byRow = new Map<string, KeptEdit[]>();
    for (const root of kept) {
      for (const queued of [root, ...root.dependants]) {
        const edit = this.session.names.editIn(queued.action, queued.createdIds);
        if (!edit) continue;
        const isConflict = root.error.type === CONFLICT && ["update", "remove"].includes(edit.kind);
        const ownState = isConflict ? "in conflict" : "refused";
        const state = queued === root ? ownState : "rolled back";
        ensure(byRow, edit.table.nameOf(edit.id), () => []).push({ edit, queued, root, state });
      }
    }
    return byRow;
  }
}
