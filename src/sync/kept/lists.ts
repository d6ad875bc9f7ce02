/** Makes `db.refused` and `db.conflicts` from what the queue keeps. */
import { type Outcome, type Tree, ensure, has, isPlain } from "../../extension.js";
import { compareVersions } from "../../query/for-sync.js";
import type { Session } from "../session.js";
import { idleHandle } from "../edit/calls.js";
import { copyFields } from "../edit/copy-fields.js";
import type { Edit } from "../edit/edit.js";
import type { KeptAction } from "../send/queue.js";
import type { Conflict, EditHandle, RefusedEdit } from "../types.js";
import { isEmpty, isSameValue } from "../values.js";
import type { ConflictData, KeptEdit } from "./kept-edits.js";
import { editOfSummary, summarize } from "./summary.js";

export class Lists {
  /** Each list is made once for each state of the queue, so a view sees when it has not changed. */
  readonly #refused = new WeakMap<object, RefusedEdit[]>();
  readonly #conflicts = new WeakMap<object, Conflict<Tree>[]>();

  constructor(private readonly session: Session) {}

  get refused(): RefusedEdit[] {
    const { kept } = this.session.queue;
    return ensure(this.#refused, kept, () => {
      const conflicts = new Set(
        this.#conflictsByRow().flatMap((edits) => edits.map(({ root }) => root)),
      );
      return kept.filter((one) => !conflicts.has(one)).map((one) => this.#describeRefusal(one));
    });
  }

  get conflicts(): Conflict<Tree>[] {
    return ensure(this.#conflicts, this.session.queue.kept, () =>
      this.#conflictsByRow().map((edits) => this.#describeConflict(edits)),
    );
  }

  #describeRefusal(kept: KeptAction): RefusedEdit {
    const { session } = this;
    const { type, message, data, fields = {} } = kept.error;
    // Released programs may compare the whole error, so an empty `fields` is not enumerable.
    const error = Object.defineProperty({ type, message, data }, "fields", {
      value: fields,
      enumerable: !isEmpty(fields),
    });
    const summaries = [kept, ...kept.dependants].map((one) => summarize(session.names, one));
    const [summary, ...fallen] = summaries;
    const dependants = fallen.filter((one) => one.kind !== "update" || !isEmpty(one.fields));
    const retry = (changed?: unknown): Promise<Outcome> => {
      // As a listener, this is given an event.
      const hasNewFields = isPlain(changed) && summary!.kind !== "action";
      return session.edits.retry(kept, hasNewFields ? copyFields("retry", changed) : undefined);
    };
    const discard = (): void => {
      kept.discard();
      session.edits.onGivenUp(summaries.flatMap((one) => editOfSummary.get(one) ?? []));
    };
    return Object.assign(summary!, { error, dependants, retry, discard }) as unknown as RefusedEdit;
  }

  #conflictsByRow(): KeptEdit[][] {
    return [...this.session.kept.byRow.values()].map(inConflict).filter(({ length }) => length);
  }

  /** Joins the edits of one row that are in conflict. The newest value counts, and the first base stays. */
  #describeConflict(edits: KeptEdit[]): Conflict<Tree> {
    const { edit: first } = edits[0]!;
    const { table, id, base } = first;
    const reports = edits.map(({ root }) => root.error.data as ConflictData);
    let mine: Tree | null = {};
    for (const { edit } of edits) {
      mine = edit.kind === "remove" ? null : { ...(mine as Tree | null), ...edit.fields };
    }
    const reported = new Set(reports.flatMap(({ fields }) => fields));
    return {
      table: table.name,
      id,
      fields: [...reported].filter((field) => !mine || has(mine, field)),
      base,
      mine,
      get theirs() {
        const { theirs } = reports.at(-1)!;
        const { confirmed } = table.rows(id);
        if (!confirmed) return theirs;
        // The tab that met the conflict may know more than this one has loaded.
        const order = compareVersions(table.versionOf(confirmed), table.versionOf(theirs));
        const hasMoved = [...reported].some((field) => !isSameValue(confirmed[field], base[field]));
        const isNewer = order === "newer" || (order !== "older" && order !== "same" && hasMoved);
        return isNewer ? { ...theirs, ...confirmed } : theirs;
      },
      resolve: (choice) => this.#resolveRow(first, choice) ?? idleHandle(id),
    };
  }

  /** The conflict may have grown since it was read, or have been resolved by a first click. */
  #resolveRow({ table, id }: Edit, choice: unknown): EditHandle | undefined {
    const edits = inConflict(this.session.kept.of(table, id));
    if (!edits.length) return undefined;
    const handle = this.session.edits.resolve(
      this.#describeConflict(edits),
      edits[0]!.edit,
      choice,
    );
    for (const one of edits) this.session.kept.retire(one);
    this.session.edits.onGivenUp(edits.map(({ edit }) => edit));
    return handle;
  }
}

const inConflict = (edits: readonly KeptEdit[]): KeptEdit[] =>
  edits.filter(({ state }) => state === "in conflict");
