/** Makes `db.waiting`, `db.refused` and `db.conflicts` from what the queue holds. */
import { type AnyAction, type Outcome, type Tree, ensure, isPlain } from "../extension.js";
import { realId } from "../ids/index.js";
import { idleHandle } from "./calls.js";
import type { EditNames } from "./controller.js";
import { copyFields } from "./copy-fields.js";
import { CONFLICT, type ConflictData, type Edit, rowIdOf } from "./edit.js";
import { baseOfRefusal } from "./for-status.js";
import type { KeptAction, Queue, QueuedAction } from "./queue.js";
import type { Table } from "./table.js";
import type { Conflict, EditHandle, EditSummary, RefusedEdit, WaitingEdit } from "./types.js";
import { isSameValue } from "./values.js";

/** How the session makes the new edits that a conflict or a refusal leads to. */
export interface ListActions {
  resolve(conflict: Conflict<Tree>, table: Table, choice: unknown): EditHandle;
  retry(kept: KeptAction, action: AnyAction): Promise<Outcome>;
}

const isConflict = ({ error }: KeptAction): boolean => error.type === CONFLICT;
const editOf = ({ action }: QueuedAction): Edit => action[1] as Edit;

export class Lists {
  /** Each list is made once for each state of the queue, so a view sees when it has not changed. */
  readonly #waiting = new WeakMap<object, WaitingEdit[]>();
  readonly #refused = new WeakMap<object, RefusedEdit[]>();
  readonly #conflicts = new WeakMap<object, Conflict<Tree>[]>();

  constructor(
    private readonly queue: Queue,
    private readonly names: EditNames,
    private readonly session: ListActions,
  ) {}

  get waiting(): WaitingEdit[] {
    const { queue } = this;
    return ensure(this.#waiting, queue.runs, () =>
      queue.runs.map((run) => ({
        ...this.#describe({ action: run.action, createdIds: run.identity?.createdIds }),
        isSent: queue.isSent(run),
        cancel: () => run.abort(),
      })),
    );
  }

  get refused(): RefusedEdit[] {
    const { kept } = this.queue;
    return ensure(this.#refused, kept, () =>
      kept.filter((one) => !this.#isEditInConflict(one)).map((one) => this.#describeRefusal(one)),
    );
  }

  get conflicts(): Conflict<Tree>[] {
    return ensure(this.#conflicts, this.queue.kept, () =>
      [...this.#conflictsByRow()].map(([key, edits]) => this.#describeConflict(key, edits)),
    );
  }

  #isEditInConflict(kept: KeptAction): boolean {
    return isConflict(kept) && this.names.has(kept.action[0]);
  }

  #describe(queued: QueuedAction): EditSummary {
    const { action, createdIds } = queued;
    const named = this.names.get(action[0]);
    if (!named) return { kind: "action", action };
    const edit = editOf(queued);
    const id = realId(rowIdOf(edit, createdIds));
    const kind = named.kind === "restore" ? "create" : named.kind;
    return { table: named.table.name, kind, id, fields: edit.fields };
  }

  #describeRefusal(kept: KeptAction): RefusedEdit {
    const { action, error, dependants, discard } = kept;
    const retry = (changed?: unknown): Promise<Outcome> => {
      // As a listener, this is given an event.
      const hasNewFields = isPlain(changed) && this.names.has(action[0]);
      if (!hasNewFields) return this.session.retry(kept, action);
      const fields = { ...editOf(kept).fields, ...copyFields("retry", changed) };
      return this.session.retry(kept, [action[0], { ...editOf(kept), fields }]);
    };
    const fallen = dependants.map((dependant) => this.#describe(dependant));
    const refusal = { ...this.#describe(kept), error, dependants: fallen, retry, discard };
    baseOfRefusal.set(refusal, editOf(kept)?.base);
    return refusal;
  }

  #conflictsByRow(): Map<string, KeptAction[]> {
    const byRow = new Map<string, KeptAction[]>();
    for (const kept of this.queue.kept) {
      if (!this.#isEditInConflict(kept)) continue;
      const { table } = this.names.get(kept.action[0])!;
      ensure(byRow, `${table.name} ${editOf(kept).id}`, () => []).push(kept);
    }
    return byRow;
  }

  /** Joins the edits of one row that are in conflict. The newest value counts, and the first base stays. */
  #describeConflict(key: string, edits: KeptAction[]): Conflict<Tree> {
    const { table } = this.names.get(edits[0]!.action[0])!;
    const { id, base } = editOf(edits[0]!);
    const reports = edits.map(({ error }) => error.data as ConflictData);
    let mine: Tree | null = {};
    for (const kept of edits) {
      const isRemoval = this.names.get(kept.action[0])!.kind === "remove";
      mine = isRemoval ? null : { ...(mine as Tree | null), ...editOf(kept).fields };
    }
    const reported = new Set(reports.flatMap(({ fields }) => fields));
    return {
      table: table.name,
      id: id!,
      fields: [...reported].filter((field) => !mine || field in mine),
      base,
      mine,
      get theirs() {
        const { theirs } = reports.at(-1)!;
        const { confirmed } = table.rows(id);
        if (!confirmed) return theirs;
        // The tab that met the conflict may know more than this one has loaded.
        const isNewer = table.versionField
          ? table.isOlder(theirs, confirmed)
          : [...reported].some((field) => !isSameValue(confirmed[field], base[field]));
        return isNewer ? { ...theirs, ...confirmed } : theirs;
      },
      resolve: (choice) => this.#resolveRow(key, table, choice) ?? idleHandle(id!),
    };
  }

  /** The conflict may have grown since it was read, or have been resolved by a first click. */
  #resolveRow(key: string, table: Table, choice: unknown): EditHandle | undefined {
    const edits = this.#conflictsByRow().get(key);
    if (!edits) return undefined;
    const handle = this.session.resolve(this.#describeConflict(key, edits), table, choice);
    for (const { discard } of edits) discard();
    return handle;
  }
}
