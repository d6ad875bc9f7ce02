/** Undo and redo. Each reverses a step by making the opposite edits, or by cancelling those that have not left. */
import { Notifier, type Tree, batch, uuidOf } from "../extension.js";
import { realId } from "../ids/index.js";
import { receipts } from "./delivery.js";
import type { Edit, Id } from "./edit.js";
import type { Change, Editor } from "./editor.js";
import type { Table } from "./table.js";
import { isAmong, isSameValue, pickFields } from "./values.js";

const MAX_STEPS = 100;

interface Entry {
  readonly change: Change;
  /** Set if the change was cancelled before it was sent. Reversing this entry makes it again. */
  readonly isCancelled?: boolean;
  /** The entry that this one has reversed. It counts again if this one is cancelled. */
  readonly reversed?: Entry;
}

/** The edits that one undo reverses, oldest first. */
export interface Step {
  entries: Entry[];
}

/** An edit that was refused, in conflict or cancelled has nothing to reverse. */
function counts({ change, isCancelled }: Entry): boolean {
  const outcome = change.run?.outcome;
  return !!isCancelled || (!!change.run && (!outcome || outcome.status === "done"));
}

const hasEffect = (step: Step): boolean => step.entries.some(counts);

export class UndoHistory {
  readonly changes = new Notifier();
  #done: Step[] = [];
  #undone: Step[] = [];
  #batch?: Step;
  /** For each removed row that an undo has created again: those creations, by table and old id. */
  readonly #recreations = new Map<string, Change>();

  constructor(
    private readonly editor: Editor,
    private readonly tables: readonly Table[],
  ) {}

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

  /** Returns the step that a new edit belongs to. With `joins`, that is an earlier step. */
  add(change: Change, joins?: Step): Step {
    const step = joins ?? this.#batch ?? { entries: [] };
    if (!change.run) return step;
    step.entries = joins ? step.entries.filter(counts) : step.entries;
    step.entries.push({ change });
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
  forgetEditsThatNeed(creation: Change): void {
    const hasTempId = creation.edit.id === undefined;
    if (!hasTempId) return;
    const tempId = creation.id;
    const needsRow = ({ change }: Entry): boolean =>
      change.id === tempId || Object.values(change.edit.fields).includes(tempId);
    for (const step of this.#undone) step.entries = step.entries.filter((one) => !needsRow(one));
  }

  clear(): void {
    this.#done = [];
    this.#undone = [];
    this.#recreations.clear();
    this.changes.notify();
  }

  #move(step: Step | undefined, from: Step[], to: Step[]): void {
    if (!step || !from.includes(step)) return;
    const newestFirst = step.entries.filter(counts).toReversed();
    for (const entry of newestFirst) checkIsReversible(entry);
    batch(() => {
      from.splice(from.indexOf(step), 1);
      step.entries = newestFirst.flatMap((entry) => (counts(entry) ? this.#reverse(entry) : []));
      to.push(step);
      this.changes.notify();
    });
  }

  #reverse(entry: Entry): Entry {
    const { change, isCancelled, reversed } = entry;
    const run = change.run!;
    if (!run.sent && !run.outcome) {
      run.abort();
      return reversed ?? { change, isCancelled: true };
    }
    return { change: isCancelled ? this.#repeat(change) : this.#opposite(entry), reversed: entry };
  }

  /** Makes a cancelled edit again. Its base stays, since the user has not looked at the row since. */
  #repeat(change: Change): Change {
    const run = change.run!;
    const edit = run.payload as Edit;
    const id = change.kind === "create" ? edit.id : this.#currentId(change);
    const redo = { ...edit, id, fields: this.#withCurrentIds(edit.fields), undoes: uuidOf(run) };
    return this.editor.dispatch(change, redo, { createdIds: run.identity!.createdIds });
  }

  #opposite({ change, reversed }: Entry): Change {
    const { table, kind } = change;
    const run = change.run!;
    const { fields, base } = run.payload as Edit;
    const { replaced, saved } = receipts.get(run) ?? {};
    const id = this.#currentId(change);
    const undoes = uuidOf(run);
    const before = { ...change.before, ...replaced };
    if (kind === "remove") {
      const hasGivenKey =
        reversed?.change.kind === "create" && reversed.change.edit.id !== undefined;
      return this.#bringBack(change, { ...before, [table.keyField]: id }, { hasGivenKey });
    }

    const after = saved ?? { ...base, ...before, ...fields };
    const options = { undoes, ownCopy: after };
    if (kind !== "update") return this.editor.remove(table, id, { ...options, base: after });
    const shown = table.shown(id) ?? after;
    const stillMine = Object.keys(fields).filter(
      (field) =>
        isAmong([fields[field], after[field]], shown[field]) &&
        !(saved && isSameValue(saved[field], before[field])),
    );
    const oldFields = this.#withCurrentIds(pickFields(before, stillMine));
    return this.editor.update(table, id, oldFields, options);
  }

  /** `hasGivenKey` is for the redo of a creation whose key the user gave, which the server needs again. */
  #bringBack(removal: Change, row: Tree, { hasGivenKey }: { hasGivenKey: boolean }): Change {
    const { table } = removal;
    const id = row[table.keyField] as Id;
    const undoes = uuidOf(removal.run!);
    if (table.server.restore) {
      const edit = { id, fields: row, base: {}, undoes };
      return this.editor.dispatch({ table, kind: "restore", id, before: {} }, edit);
    }
    const fields = this.#withCurrentIds(table.editable(row));
    if (hasGivenKey) return this.editor.create(table, { ...fields, [table.keyField]: id }, undoes);
    const creation = this.editor.create(table, fields, undoes);
    this.#recreations.set(`${table.name} ${id}`, creation);
    return creation;
  }

  /** If undo has created issue 2 again as issue 7, a comment's `issueId` of 2 becomes 7. */
  #withCurrentIds(fields: Tree): Tree {
    const updated = { ...fields };
    for (const [field, id] of Object.entries(fields)) {
      const table = this.tables.find((parent) => parent.isReferredToBy(field));
      if (table) updated[field] = this.#currentId({ table, id: id as Id });
    }
    return updated;
  }

  /** The id that a change's row has now, after any number of times that it was created again. */
  #currentId({ table, id }: Pick<Change, "table" | "id">): Id {
    const creation =
      this.#recreations.get(`${table.name} ${realId(id)}`) ??
      this.#recreations.get(`${table.name} ${id}`);
    return creation && counts({ change: creation }) ? this.#currentId(creation) : realId(id);
  }
}

function checkIsReversible({ change, isCancelled }: Entry): void {
  const { table, kind, run } = change;
  if (isCancelled || !run!.sent || kind === "update") return;
  const { create, remove, restore } = table.server;
  if (kind === "remove" ? (restore ?? create) : remove) return;
  throw new Error(`sync: the server of ${table.name} has no function that undoes a ${kind}.`);
}
