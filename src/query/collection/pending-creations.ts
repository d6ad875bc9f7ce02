/**
 * Keeps a new row from showing twice. Until the server's answer gives a creation its real id, a load
 * or a push may bring the same row under that id, and nothing says that the two are one.
 *
 * The rule: a creation's copy is one row that this page first saw after the request had left, and
 * that has the values which the user entered. Lists show only one of the two. That is the creation,
 * unless the user has edited the copy.
 *
 * Say the user adds "tea", and a load brings "Tea ", "Steak" and a "tea" that was there before. Only
 * "Tea " is held back. If the server had made "tea (2)" of it, both would show until the answer.
 */
import { type Run, type Tree, changesOf, isObject } from "../../extension.js";
import { runsInDoubt } from "../../storage/stored-caches.js";
import { pickFields } from "./fields.js";
import type { Row, RowEdits } from "./row.js";
import { tidied } from "./tidy.js";

/** What this needs of the collection. */
interface Rows {
  readonly keyField: string;
  readonly rows: ReadonlyMap<string, Row>;
  readonly tempRows: ReadonlyMap<string, Row>;
  inputOf(run: Run): unknown;
}

export class PendingCreations {
  /** The edits of the rows whose creation may have reached the server. */
  readonly #sent = new Set<RowEdits>();
  /** For each copy, the row that it is taken for. It is worked out again after each change. */
  #creationOfCopy?: Map<Row, Row>;
  /** When an unknown row last came. Before that, no copy has to be looked for. */
  #newestRowAt = -Infinity;

  constructor(private readonly table: Rows) {}

  /** Returns whether its copy may be on screen already, as when another tab has sent it. */
  add(edits: RowEdits): boolean {
    this.#sent.add(edits);
    this.onChange();
    return this.#newestRowAt > edits.creation!.run.sent!;
  }

  delete(edits: RowEdits): void {
    if (this.#sent.delete(edits)) this.onChange();
  }

  onNewRow({ firstSeenAt }: Row): void {
    this.#newestRowAt = Math.max(this.#newestRowAt, firstSeenAt);
    this.onChange();
  }

  onChange(): void {
    this.#creationOfCopy = undefined;
  }

  /** Of each creation that has a copy, the one of the two that lists leave out. */
  heldBack(): Row[] {
    if (!this.#sent.size) return [];
    this.#creationOfCopy ??= this.#findCopies();
    return [...this.#creationOfCopy].map(([copy, created]) =>
      isEditedOnlyHere(copy) ? created : copy,
    );
  }

  #findCopies(): Map<Row, Row> {
    const { table } = this;
    const found = new Map<Row, Row>();
    for (const { creation, row: created } of this.#sent) {
      if (!creation || table.tempRows.get(created.key) !== created) continue;
      const { run } = creation;
      if (this.#newestRowAt <= run.sent!) continue;

      const entered = enteredFields(creation.row, table.inputOf(run), table.keyField);
      const isCopy = (row: Row): boolean =>
        row.firstSeenAt > run.sent! && !found.has(row) && hasValues(row.firstCopy!, entered);
      const copy = [...table.rows.values()].findLast(isCopy);
      if (!copy) continue;
      found.set(copy, created);
      // The stored data will have the copy, and the next page must not take it for an old row.
      runsInDoubt.add(run);
    }
    return found;
  }
}

function isEditedOnlyHere({ edits, writtenAt, isEditedElsewhere }: Row): boolean {
  return !isEditedElsewhere && (edits !== undefined || !!writtenAt?.size);
}

/** A server may also change the case of a text. */
const comparable = (value: unknown): string => tidied(value).toLowerCase();

/**
 * Marea cannot see the request, but it knows the action's `input`. The row's other fields may be
 * guesses, such as a time, so they count only if the input has none.
 */
function enteredFields(row: Tree, input: unknown, keyField: string): Tree {
  // A 0 or a `false` may be in the input by chance.
  const values = changesOf({ value: input }).map(({ value }) => value);
  const inInput = new Set(values.filter((value) => value && !isObject(value)).map(comparable));
  const fields = Object.keys(row).filter((field) => field !== keyField && !isObject(row[field]));
  const entered = fields.filter((field) => inInput.has(comparable(row[field])));
  return pickFields(row, entered.length ? entered : fields);
}

/** A list's copy may lack some of the fields, but not all. */
function hasValues(copy: Tree, values: Tree): boolean {
  const shared = Object.keys(values).filter((field) => copy[field] !== undefined);
  const isSame = (field: string): boolean => comparable(copy[field]) === comparable(values[field]);
  return shared.length > 0 && shared.every(isSame);
}
