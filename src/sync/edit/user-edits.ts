/** What the user does with a `db`: each call makes its edit, enters it in the history, and updates what is kept. */
import {
  type Outcome,
  Reason,
  type Run,
  type Tree,
  callEach,
  isObject,
  uuidOf,
} from "../../extension.js";
import type { Table } from "../describe/table.js";
import type { KeptEdit } from "../kept/kept-edits.js";
import { applyChoice } from "../send/conflict-rules.js";
import { progressOf } from "../send/delivery.js";
import type { KeptAction } from "../send/queue.js";
import type { Session } from "../session.js";
import type { Conflict, EditHandle } from "../types.js";
import type { Step } from "../undo/history.js";
import { fieldsAlsoIn, fieldsNotIn, filterFields, isEmpty } from "../values.js";
import { type Call, callOnce, idleHandle } from "./calls.js";
import type { Edit, Id, Payload } from "./edit.js";
import type { Change, ChangeOptions } from "./editor.js";

/** An update that has been made, with its step. */
export interface Update {
  readonly change: Change;
  readonly step: Step;
}

export class UserEdits {
  /** Each hears of the edits that the user has undone, discarded or resolved. */
  readonly givenUpListeners = new Set<(edits: readonly Edit[]) => void>();
  /** For `syncStatus`: the steps of the newest removals, and the last undo that left something alone. */
  removals: readonly Step[] = [];
  skippedUndo?: { readonly edit: Edit; readonly fields: readonly string[] };
  /** The newest update, which the next one may join. */
  #lastUpdate?: Update;

  constructor(private readonly session: Session) {
    const { queue, newest } = session;
    let lastKept = queue.kept;
    queue.changes.subscribe(() => {
      if (queue.kept !== lastKept) queueMicrotask(() => newest.catchUp());
      lastKept = queue.kept;
    });
  }

  /** Makes a call that edits rows. */
  call(call: Call, makeEdit: () => EditHandle): EditHandle {
    return callOnce(call, () => {
      this.session.checkIsOpen(call.name);
      return makeEdit();
    });
  }

  create(table: Table, fields: Tree): EditHandle {
    const { editor, history } = this.session;
    const change = editor.create(table, fields);
    return this.handleOf({ change, step: history.add(change) });
  }

  /** Returns nothing if no request is needed. With `step`, the edit becomes a part of that one. */
  update(
    table: Table,
    id: Id,
    given: Tree,
    options: ChangeOptions,
    step?: Step,
  ): Update | undefined {
    const { delays, editor, history, newest } = this.session;
    const fields = table.editable(given);
    if (!table.shown(id) && this.keptCreationOf(table, id)) {
      newest.onEntered(table, id, fields);
      return undefined;
    }

    const last = this.#lastUpdate;
    const run = last?.change.run;
    const isOpen = run && run === delays.last && !run.sent && !run.outcome;
    const joined = options.delay && isOpen && table.runsOn(id).includes(run) ? last : undefined;
    const change = editor.update(table, id, fields, { ...options, joins: joined?.change });
    newest.onEntered(table, id, fields);
    if (!change) return undefined;
    this.#lastUpdate = { change, step: history.add(change, step ?? joined?.step) };
    return this.#lastUpdate;
  }

  remove(table: Table, id: Id, options: ChangeOptions): EditHandle {
    const { editor, history } = this.session;
    const change = editor.remove(table, id, options);
    const step = history.add(change);
    const canBeUndone = (other: Step): boolean => history.changesToUndo(other).length > 0;
    if (this.removals.at(-1) !== step) this.removals = [...this.removals.filter(canBeUndone), step];
    history.changes.notify();
    return this.handleOf({ change, step });
  }

  command(table: Table, id: Id, name: string, input: unknown): EditHandle {
    const { editor, kept } = this.session;
    const run = editor.command(table, id, name, input);
    for (const one of kept.of(table, id)) {
      if (one.state === "refused" && one.edit.name === name) kept.retire(one);
    }
    return { id, outcome: run.done, undo() {} };
  }

  handleOf({ change: { run }, step }: Update): EditHandle {
    const undo = (): void => this.reverse("undo", () => this.session.history.undo(step));
    return { id: this.session.editOf(run)!.id, outcome: run.done, undo };
  }

  keptCreationOf(table: Table, id: unknown): KeptEdit | undefined {
    return this.session.kept.of(table, id).find(({ edit }) => edit.kind === "create");
  }

  /** Makes the call for an undo or a redo. */
  reverse(name: string, move: () => void): void {
    this.call({ name }, () => {
      this.skippedUndo = undefined;
      move();
      this.session.newest.catchUp();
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
      const newer = fieldsAlsoIn(this.session.newest.waitingFields(table, id), others);
      const base = { ...theirs, ...fieldsAlsoIn(conflict.base, others) };
      const update = this.update(table, id, fieldsNotIn(chosen, newer), { base, standIn: theirs });
      return update ? this.handleOf(update) : idleHandle(id);
    });
  }

  /** A retried edit is a new step to undo, together with the edits that had fallen with it. */
  retry(refused: KeptAction, corrections?: Tree): Promise<Outcome> {
    const { history, kept, newest } = this.session;
    const one = corrections && kept.all.find(({ queued }) => queued.uuid === refused.uuid);
    if (one?.edit.kind === "create") newest.onEntered(one.edit.table, one.edit.id, corrections!);
    else if (one) kept.rewrite(one, { fields: { ...one.edit.fields, ...corrections } });

    const { flights } = this.session.engine;
    const earlier = new Set(flights);
    const outcome = refused.retry();
    history.batch(() => {
      for (const run of flights.filter((other) => !earlier.has(other))) {
        const edit = this.session.editOf(run);
        if (edit && edit.kind !== "command") history.add({ run, before: edit.base });
      }
    });
    return outcome;
  }

  sendAgain({ table, id, base, typedOver }: Edit, earlier: Tree): void {
    const { editor, history, newest } = this.session;
    const fields = fieldsNotIn(earlier, newest.waitingFields(table, id));
    if (isEmpty(fields) || table.rowTable.find(id)?.shown === null) return;
    const run = editor.dispatch(table, "update", {
      id,
      fields,
      base,
      ...(typedOver && { typedOver }),
    });
    history.add({ run, before: base });
  }

  onUndoSkipped(edit: Edit, fields: readonly string[]): void {
    this.skippedUndo = { edit, fields };
    this.session.history.changes.notify();
  }

  onGivenUp(edits: readonly Edit[]): void {
    callEach(this.givenUpListeners, edits);
  }

  onEnd(run: Run, edit: Edit): void {
    const { history, newest } = this.session;
    const outcome = run.outcome!;
    const progress = progressOf.get(run);
    const wasDropped = outcome.status === "aborted" && outcome.reason === Reason.Dropped;
    // An edit that only leaves this tab's screen is aborted too, and its undo must stay stored.
    if (outcome.status === "failed" || wasDropped || progress?.wasGone) this.#dropUndosOf(run);
    if (outcome.status === "failed") {
      const hasTempId = (run.payload as Payload).id === undefined;
      if (hasTempId) history.forgetEditsThatNeed(edit.id);
      // The action has not finished ending, so nothing is dispatched yet.
      queueMicrotask(() => newest.onRefused(edit, uuidOf(run)));
    }
    // Only the tab that has sent an edit acts on its being saved.
    if (outcome.status === "done" && progress) {
      newest.onSaved(edit);
      if (progress.unsaved) this.sendAgain({ ...edit, base: progress.saved! }, progress.unsaved);
    }
    history.changes.notify();
  }

  clear(): void {
    this.removals = [];
    this.skippedUndo = undefined;
    this.#lastUpdate = undefined;
    this.session.history.clear();
  }

  /** Undoing a removal that never happened would make the row a second time. */
  #dropUndosOf(run: Run): void {
    const uuid = uuidOf(run);
    const isItsUndo = ({ payload }: Run): boolean => isObject(payload) && payload.undoes === uuid;
    this.session.engine.abort(isItsUndo, Reason.Dropped);
  }
}
