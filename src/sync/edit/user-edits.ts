/** What the user does with a `db`: each call makes its edit, enters it in the history, and updates what is kept. */
import {
  type Outcome,
  Reason,
  type Run,
  type StoreEngine,
  type Tree,
  callEach,
  isObject,
  uuidOf,
} from "../../extension.js";
import type { Table } from "../describe/table.js";
import { type KeptEdit, KeptEdits } from "../kept/kept-edits.js";
import { type ListHost, Lists } from "../kept/lists.js";
import { NewestEdit, type NewestEditHost } from "../kept/newest-edit.js";
import type { Ledgers } from "../ledger/ledgers.js";
import { applyChoice } from "../send/conflict-rules.js";
import { progressOf } from "../send/delivery.js";
import type { KeptAction, Queue } from "../send/queue.js";
import type { Session } from "../session.js";
import type { Conflict, EditHandle } from "../types.js";
import { type Step, UndoHistory } from "../undo/history.js";
import type { ReversalHost } from "../undo/reversal.js";
import { fieldsAlsoIn, fieldsNotIn, filterFields, isEmpty } from "../values.js";
import { type Call, callOnce, idleHandle } from "./calls.js";
import type { Edit, EditNames, Id, Payload } from "./edit.js";
import { type Change, type ChangeOptions, Editor } from "./editor.js";

/** An update that has been made, with its step. */
export interface Update {
  readonly change: Change;
  readonly step: Step;
}

export class UserEdits implements ListHost, NewestEditHost, ReversalHost {
  readonly tables: readonly Table[];
  readonly names: EditNames;
  readonly engine: StoreEngine;
  readonly queue: Queue;
  readonly ledgers: Ledgers;
  readonly editor: Editor;
  readonly history: UndoHistory = new UndoHistory(this);
  readonly kept: KeptEdits = new KeptEdits(this);
  readonly lists: Lists = new Lists(this, this.kept);
  readonly newest: NewestEdit = new NewestEdit(this, this.kept);
  /** Each hears of the edits that the user has undone, discarded or resolved. */
  readonly givenUpListeners = new Set<(edits: readonly Edit[]) => void>();
  /** For `syncStatus`: the steps of the newest removals, and the last undo that left something alone. */
  removals: readonly Step[] = [];
  skippedUndo?: { readonly edit: Edit; readonly fields: readonly string[] };
  /** The newest update, which the next one may join. */
  #lastUpdate?: Update;

  constructor(private readonly session: Session) {
    this.tables = session.tables;
    this.names = session.names;
    this.engine = session.engine;
    this.queue = session.queue;
    this.ledgers = session.ledgers;
    this.editor = new Editor(session, session.delays);

    let lastKept = this.queue.kept;
    this.queue.changes.subscribe(() => {
      if (this.queue.kept !== lastKept) queueMicrotask(() => this.newest.catchUp());
      lastKept = this.queue.kept;
    });
  }

  editOf(run: Run): Edit | undefined {
    return this.session.editOf(run);
  }

  /** Makes a call that edits rows. */
  call(call: Call, makeEdit: () => EditHandle): EditHandle {
    return callOnce(call, () => {
      this.session.checkIsOpen(call.name);
      return makeEdit();
    });
  }

  create(table: Table, fields: Tree): EditHandle {
    const change = this.editor.create(table, fields);
    return this.handleOf({ change, step: this.history.add(change) });
  }

  /** Returns nothing if no request is needed. With `step`, the edit becomes a part of that one. */
  update(
    table: Table,
    id: Id,
    given: Tree,
    options: ChangeOptions,
    step?: Step,
  ): Update | undefined {
    const fields = table.editable(given);
    if (!table.shown(id) && this.keptCreationOf(table, id)) {
      this.newest.onEntered(table, id, fields);
      return undefined;
    }

    const last = this.#lastUpdate;
    const run = last?.change.run;
    const isOpen = run && run === this.session.delays.last && !run.sent && !run.outcome;
    const joined = options.delay && isOpen && table.runsOn(id).includes(run) ? last : undefined;
    const change = this.editor.update(table, id, fields, { ...options, joins: joined?.change });
    this.newest.onEntered(table, id, fields);
    if (!change) return undefined;
    this.#lastUpdate = { change, step: this.history.add(change, step ?? joined?.step) };
    return this.#lastUpdate;
  }

  remove(table: Table, id: Id, options: ChangeOptions): EditHandle {
    const change = this.editor.remove(table, id, options);
    const step = this.history.add(change);
    const canBeUndone = (other: Step): boolean => this.history.changesToUndo(other).length > 0;
    if (this.removals.at(-1) !== step) this.removals = [...this.removals.filter(canBeUndone), step];
    this.history.changes.notify();
    return this.handleOf({ change, step });
  }

  command(table: Table, id: Id, name: string, input: unknown): EditHandle {
    const run = this.editor.command(table, id, name, input);
    for (const one of this.kept.of(table, id)) {
      if (one.state === "refused" && one.edit.name === name) this.kept.retire(one);
    }
    return { id, outcome: run.done, undo() {} };
  }

  handleOf({ change: { run }, step }: Update): EditHandle {
    const undo = (): void => this.reverse("undo", () => this.history.undo(step));
    return { id: this.editOf(run)!.id, outcome: run.done, undo };
  }

  keptCreationOf(table: Table, id: unknown): KeptEdit | undefined {
    return this.kept.of(table, id).find(({ edit }) => edit.kind === "create");
  }

  /** Makes the call for an undo or a redo. */
  reverse(name: string, move: () => void): void {
    this.call({ name }, () => {
      this.skippedUndo = undefined;
      move();
      this.newest.catchUp();
      return idleHandle("");
    });
  }

  /** The user has now seen the other value of the fields in conflict, but perhaps not of the rest. */
  resolve(conflict: Conflict<Tree>, { table }: Edit, choice: unknown): EditHandle {
    return this.call({ name: "resolve" }, () => {
      const { id, mine, theirs, fields: inConflict } = conflict;
      const chosen = applyChoice(mine, inConflict, choice);
      if (chosen === undefined) return idleHandle(id);
      if (chosen === null) return this.remove(table, id, { base: theirs, standIn: theirs });
      const others = filterFields(mine!, (field) => !inConflict.includes(field));
      // The user has entered these since, and has not been asked about them.
      const newer = fieldsAlsoIn(this.newest.waitingFields(table, id), others);
      const base = { ...theirs, ...fieldsAlsoIn(conflict.base, others) };
      const update = this.update(table, id, fieldsNotIn(chosen, newer), { base, standIn: theirs });
      return update ? this.handleOf(update) : idleHandle(id);
    });
  }

  /** A retried edit is a new step to undo, together with the edits that had fallen with it. */
  retry(kept: KeptAction, corrections?: Tree): Promise<Outcome> {
    const one = corrections && this.kept.all.find(({ queued }) => queued.uuid === kept.uuid);
    if (one?.edit.kind === "create")
      this.newest.onEntered(one.edit.table, one.edit.id, corrections!);
    else if (one) this.kept.rewrite(one, { fields: { ...one.edit.fields, ...corrections } });

    const { flights } = this.engine;
    const earlier = new Set(flights);
    const outcome = kept.retry();
    this.history.batch(() => {
      for (const run of flights.filter((other) => !earlier.has(other))) {
        const edit = this.editOf(run);
        if (edit && edit.kind !== "command") this.history.add({ run, before: edit.base });
      }
    });
    return outcome;
  }

  sendAgain({ table, id, base, typedOver }: Edit, earlier: Tree): void {
    const fields = fieldsNotIn(earlier, this.newest.waitingFields(table, id));
    if (isEmpty(fields) || table.rowTable.find(id)?.shown === null) return;
    const run = this.editor.dispatch(table, "update", {
      id,
      fields,
      base,
      ...(typedOver && { typedOver }),
    });
    this.history.add({ run, before: base });
  }

  onUndoSkipped(edit: Edit, fields: readonly string[]): void {
    this.skippedUndo = { edit, fields };
    this.history.changes.notify();
  }

  onGivenUp(edits: readonly Edit[]): void {
    callEach(this.givenUpListeners, edits);
  }

  onEnd(run: Run, edit: Edit): void {
    const outcome = run.outcome!;
    const progress = progressOf.get(run);
    const wasDropped = outcome.status === "aborted" && outcome.reason === Reason.Dropped;
    // An edit that only leaves this tab's screen is aborted too, and its undo must stay stored.
    if (outcome.status === "failed" || wasDropped || progress?.wasGone) this.#dropUndosOf(run);
    if (outcome.status === "failed") {
      const hasTempId = (run.payload as Payload).id === undefined;
      if (hasTempId) this.history.forgetEditsThatNeed(edit.id);
      // The action has not finished ending, so nothing is dispatched yet.
      queueMicrotask(() => this.newest.onRefused(edit, uuidOf(run)));
    }
    // Only the tab that has sent an edit acts on its being saved.
    if (outcome.status === "done" && progress) {
      this.newest.onSaved(edit);
      if (progress.unsaved) this.sendAgain({ ...edit, base: progress.saved! }, progress.unsaved);
    }
    this.history.changes.notify();
  }

  clear(): void {
    this.removals = [];
    this.skippedUndo = undefined;
    this.#lastUpdate = undefined;
    this.history.clear();
  }

  /** Undoing a removal that never happened would make the row a second time. */
  #dropUndosOf(run: Run): void {
    const uuid = uuidOf(run);
    const isItsUndo = ({ payload }: Run): boolean => isObject(payload) && payload.undoes === uuid;
    this.engine.abort(isItsUndo, Reason.Dropped);
  }
}
