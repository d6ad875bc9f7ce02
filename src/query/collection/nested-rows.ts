import {
  type LocatedMark,
  type Path,
  type Snapshot,
  type Tree,
  addMarks,
  ensure,
  isObject,
  unmarked,
} from "../../extension.js";
import type { Arrival } from "../resource/overlay.js";
import type { RowValue } from "./fields.js";
import type { Nesting, RowTable } from "./row-table.js";
import type { Row } from "./row.js";

/** One field that nests rows. `Embedding` implements it. */
export interface NestedField {
  readonly inner: RowTable;
  absorb(row: Row, copy: Tree, arrival: Arrival): Tree;
  present(row: Row, value: unknown): unknown;
}

/** All the fields of a collection that nest rows. It shows in a row the edits of the rows inside it. */
export class NestedRows implements Nesting {
  readonly fields = new Map<string, NestedField>();
  /** For each row that nests an edited one: the fields in which it does. */
  readonly edited = new Map<Row, Set<string>>();
  readonly #presented = new Map<Row, RowValue>();

  constructor(private readonly table: RowTable) {}

  absorb(row: Row, copy: Tree, arrival: Arrival): Tree {
    for (const field of this.fields.values()) copy = field.absorb(row, copy, arrival);
    return copy;
  }

  add(row: Row, field: string): void {
    ensure(this.edited, row, () => new Set()).add(field);
  }

  delete(row: Row, field: string): void {
    const fields = this.edited.get(row);
    fields?.delete(field);
    if (fields?.size) return;
    this.edited.delete(row);
    this.invalidate(row);
  }

  invalidate(row: Row): void {
    this.#presented.delete(row);
  }

  /** It is the same object until something changes. */
  present(row: Row): RowValue {
    const { shown } = row;
    const fields = this.edited.get(row);
    if (!fields || !shown) return shown;
    if (this.#presented.has(row)) return this.#presented.get(row);

    // If the row is met again inside itself, it shows there as it is.
    this.#presented.set(row, shown);
    let presented = shown;
    for (const field of fields) {
      const value = this.fields.get(field)!.present(row, shown[field]);
      if (value !== shown[field]) presented = { ...presented, [field]: value };
    }
    this.#presented.set(row, presented);
    return presented;
  }

  /** The row under the key `row`, as its own timeline has it, with all its marks. */
  snapshotOf(row: Row): Snapshot {
    const located: LocatedMark[] = [];
    this.table.addMarks(row, ["row"], located);
    const { model, marks } = unmarked({ row: this.present(row) });
    return { model, marks: addMarks(marks, located), added: located.length };
  }

  addMarks(row: Row, path: Path, located: LocatedMark[], value = this.present(row)): void {
    for (const field of this.edited.get(row) ?? []) {
      const { inner } = this.fields.get(field)!;
      const addInner = (nested: Tree, ...steps: number[]): void => {
        const innerRow = inner.find(nested[inner.keyField]);
        if (innerRow) inner.addMarks(innerRow, [...path, field, ...steps], located, nested);
      };
      const nested = value?.[field];
      if (Array.isArray(nested)) nested.forEach((one, index) => addInner(one, index));
      else if (isObject(nested)) addInner(nested);
    }
  }
}
