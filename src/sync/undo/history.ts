/** The steps that can be undone and redone. `reversal.ts` makes the edits that reverse one. */
import { Notifier, type Run, batch } from "../../extension.js";
import { lineageOf } from "../describe/relations.js";
import type { Edit } from "../edit/edit.js";
import type { Change } from "../edit/editor.js";
import type { Session } from "../session.js";
import { isFile } from "../values.js";
import { type Entry, Reversal, counts } from "./reversal.js";

const MAX_STEPS = 100;

/** The edits that one undo reverses, oldest first. */
export interface Step {
  entries: Entry[];
}

const hasEffect = (step: Step): boolean => step.entries.some(counts);

export class UndoHistory {
  readonly changes = new Notifier();
  #done: Step[] = [];
  #undone: Step[] = [];
  #batch?: Step;
  /** The step that each of the user's own edits began in. An undo's edits have none. */
  readonly #stepOf = new WeakMap<Run, Step>();
  readonly #reversal: Reversal;

  constructor(private readonly session: Session) {
    this.#reversal = new Reversal(session);
  }

  get canUndo(): boolean {
    return this.#done.some(hasEffect);
  }

  get canRedo(): boolean {
    return this.#undone.some(hasEffect);
  }

  /** The edits that undoing a step would reverse now. */
  changesToUndo(step: Step): Change[] {
    return this.#done.includes(step) ? step.entries.filter(counts).map(({ change }) => change) : [];
  }

  /** Returns the step that a new edit belongs to. With `joins`, that is an earlier step, if it has not been undone. */
  add(change: Change, joins?: Step): Step {
    const earlier = joins && this.#done.includes(joins) ? joins : undefined;
    const step = earlier ?? this.#batch ?? { entries: [] };
    if (earlier && earlier !== this.#batch) step.entries = step.entries.filter(counts);
    step.entries.push({ change });
    this.#stepOf.set(change.run, step);
    if (this.#done.at(-1) !== step) {
      this.#done = [...this.#done.filter((other) => other !== step && hasEffect(other)), step];
      if (this.#done.length > MAX_STEPS) this.#done.shift();
    }
    this.#undone = [];
    this.changes.notify();
    return step;
  }

  batch<T>(makeEdits: () => T): T {
    if (typeof makeEdits !== "function") {
      throw new TypeError("sync: batch takes a function that makes the edits.");
    }
    const outer = this.#batch;
    this.#batch ??= { entries: [] };
    try {
      return makeEdits();
    } finally {
      this.#batch = outer;
    }
  }

  /** Undoes a step, by default the newest. */
  undo(step = this.#done.findLast(hasEffect)): void {
    this.#move(step, this.#done, this.#undone);
  }

  redo(): void {
    this.#move(this.#undone.findLast(hasEffect), this.#undone, this.#done);
  }

  /** A refused creation's temporary id never becomes real, so the undone edits that use it cannot be redone. */
  forgetEditsThatNeed(tempId: unknown): void {
    const needsRow = ({ change }: Entry): boolean => {
      const { id, fields } = this.session.editOf(change.run)!;
      return [id, ...Object.values(fields).flat()].includes(tempId);
    };
    for (const step of this.#undone) step.entries = step.entries.filter((one) => !needsRow(one));
  }

  /** Undo brings back everything or is not offered. So the steps go that this write puts out of reach. */
  onWriteLeaving(run: Run): void {
    const edit = this.session.editOf(run)!;
    const { table, kind, id, fields } = edit;
    const step = this.#stepOf.get(run);
    const isReferredTo = table.referrers.some(({ from }) => from !== table);
    const isFinalRemoval = kind === "remove" && step && isReferredTo && !table.server.restore;
    const sendsFile = Object.values(fields).some(isFile);
    if (!isFinalRemoval && !sendsFile && kind !== "command") return;

    const name = table.nameOf(id);
    const isWithin = (other: Edit): boolean =>
      lineageOf(other.table, other.id, { ...other.base, ...other.fields }).has(name);
    const refersToRow = (other: Edit): boolean =>
      [other.base, other.fields]
        .flatMap((row) => other.table.rowsReferredToBy(row))
        .some((one) => one.table.nameOf(one.id) === name);
    const isLost = ({ change }: Entry): boolean => {
      if (change.run === run) return true;
      if (change.run.id > run.id || (!isFinalRemoval && kind !== "command")) return false;
      const other = this.session.editOf(change.run)!;
      return isWithin(other) || (kind === "remove" && refersToRow(other));
    };
    this.#done = this.#done.filter(({ entries }) => !entries.some(isLost));
    this.#undone = this.#undone.filter(({ entries }) => !entries.some(isLost));
    this.changes.notify();
  }

  clear(): void {
    this.#done = [];
    this.#undone = [];
    this.#reversal.clear();
    this.changes.notify();
  }

  #move(step: Step | undefined, from: Step[], to: Step[]): void {
    if (!step || !from.includes(step)) return;
    const all = [...this.#done, ...this.#undone].flatMap(({ entries }) => entries);
    const reverse = this.#reversal.prepare(step.entries, all);
    batch(() => {
      from.splice(from.indexOf(step), 1);
      to.push(step);
      step.entries = reverse();
      this.changes.notify();
    });
  }
}
