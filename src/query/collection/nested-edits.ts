import {
  type LocatedMark,
  type Path,
  type Snapshot,
  type Tree,
  addMarks,
  ensure,
  isObject,
  listMarks,
  unmarked,
} from "../../extension.js";
import type { RowValue } from "./fields.js";
import type { RowTable } from "./row-table.js";
import type { Row } from "./row.js";

/** Shows in a row the edits of the rows that it nests. `Embedding` says which rows have any. */
export class NestedEdits {
  /** For each such row, the fields that nest an edited row. */
  readonly #fieldsByRow = new Map<Row, Set<string>>();
  readonly #presented = new Map<Row, RowValue>();

  constructor(private readonly table: RowTable) {}

  get rows(): Iterable<Row> {
    return this.#fieldsByRow.keys();
  }

  has(row: Row): boolean {
    return this.#fieldsByRow.has(row);
  }

  add(row: Row, field: string): void {
    ensure(this.#fieldsByRow, row, () => new Set()).add(field);
  }

  delete(row: Row, field: string): void {
    const fields = this.#fieldsByRow.get(row);
    fields?.delete(field);
    if (fields?.size) return;
    this.#fieldsByRow.delete(row);
    this.invalidate(row);
  }

  invalidate(row: Row): void {
    this.#presented.delete(row);
  }

  /** It is the same object until something changes. */
  present(row: Row): RowValue {
    const { shown } = row;
    const fields = this.#fieldsByRow.get(row);
    if (!fields || !shown) return shown;
    if (this.#presented.has(row)) return this.#presented.get(row);

    // If the row is met again inside itself, it shows there as it is.
    this.#presented.set(row, shown);
    let presented = shown;
    for (const field of fields) {
      const value = this.table.embeddings.get(field)!.present(row, shown[field]);
      if (value !== shown[field]) presented = { ...presented, [field]: value };
    }
    this.#presented.set(row, presented);
    return presented;
  }

  /** The row under the key `row`, as its own timeline has it, with all its marks. */
  snapshotOf(row: Row): Snapshot {
    const located: LocatedMark[] = [];
    this.addMarks(row, ["row"], located);
    const { model, marks } = unmarked({ row: this.present(row) });
    return { model, marks: addMarks(marks, located), added: located.length };
  }

  /** Adds the marks of a row that stands at `path`, and of the rows inside it. */
  addMarks(row: Row, path: Path, located: LocatedMark[], value = this.present(row)): void {
    // The timeline's model is `{ row }`, so the row's marks are under its only key.
    const marks = row.edits?.timeline.state.marks.below[0];
    if (marks) listMarks(marks, path, located);
    for (const field of this.#fieldsByRow.get(row) ?? []) {
      const { inner } = this.table.embeddings.get(field)!;
      const addInner = (nested: Tree, ...steps: number[]): void => {
        const innerRow = inner.find(nested[inner.keyField]);
        if (innerRow)
          inner.nestedEdits.addMarks(innerRow, [...path, field, ...steps], located, nested);
      };
      const nested = value?.[field];
      if (Array.isArray(nested)) nested.forEach((one, index) => addInner(one, index));
      else if (isObject(nested)) addInner(nested);
    }
  }
}
