/**
 * Makes the rows that a server nests in another row's field rows of their own collection.
 *
 * Say an invoice comes with `lines: [a, b]`. Both lines are merged into the collection of lines, and
 * stay known for as long as the invoice is. From then on the field follows that collection:
 *
 *   - What is confirmed of a line is written into the confirmed invoice, and so into the cache.
 *   - The edits in flight are put in when the invoice is read, by `present`.
 *
 * With a `ref`, the field is the list of the lines that refer to the invoice, so lines also join and
 * leave it. Without one, it keeps the rows that the server put there.
 */
import { type Run, type Tree, ensure, isObject } from "../../extension.js";
import type { Arrival } from "../resource/overlay.js";
import { type NestedField, NestedRows } from "./nested-rows.js";
import { type RefIndex, keysIn } from "./ref-index.js";
import type { RowTable } from "./row-table.js";
import type { Row, RowHolder } from "./row.js";

export interface EmbeddingOptions {
  readonly field: string;
  /** The inner rows by their ref to the outer one. */
  readonly ref?: RefIndex;
  readonly order?: (a: Tree, b: Tree) => number;
}

/** Keeps the inner rows of one outer row known. The entries that have the outer row load them. */
class Nest implements RowHolder {
  readonly rows = new Set<Row>();
  /** Those that have come to refer to the outer row, and are not in its field yet. */
  readonly joined = new Set<Row>();

  constructor(readonly outer: Row) {}

  refetch(): void {
    for (const list of this.outer.lists) if (!(list instanceof Nest)) list.refetch();
  }

  refetchAfter(run: Run): void {
    for (const list of this.outer.lists) if (!(list instanceof Nest)) list.refetchAfter(run);
  }
}

const rowsIn = (value: unknown): Tree[] => [value].flat().filter(isObject);

const isSameList = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((item, index) => item === b[index]);

export class Embedding implements NestedField {
  readonly field: string;
  readonly #nested: NestedRows;
  readonly #nests = new Map<Row, Nest>();
  /** The field's values that hold merged rows. Any other is as a server gave it. */
  readonly #merged = new WeakSet<object>();
  /** The outer rows whose confirmed field may be behind their inner rows. */
  readonly #outdated = new Set<Row>();

  /** For each inner row that is being edited: the outer rows that have shown it. */
  readonly #lastOuterRows = new WeakMap<Row, Row[]>();
  /** The inner rows whose change is being passed on. Rows that nest each other would go round for ever. */
  readonly #passingOn = new Set<Row>();

  constructor(
    private readonly outer: RowTable,
    readonly inner: RowTable,
    private readonly options: EmbeddingOptions,
  ) {
    this.field = options.field;
    outer.nesting ??= new NestedRows(outer);
    this.#nested = outer.nesting as NestedRows;
    this.#nested.fields.set(options.field, this);
    outer.observe((row) => this.#markOutdated(row, outer));
    inner.observe((row) => this.#onInnerChange(row));
  }

  /** Merges the rows that a copy nests, and returns the copy with those as they are now known. */
  absorb(row: Row, copy: Tree, arrival: Arrival): Tree {
    const { field, inner } = this;
    const { ref } = this.options;
    const value = copy[field];
    // After the outer row has been forgotten, even a merged value has to be merged again.
    if (!isObject(value) || (this.#merged.has(value) && this.#nests.has(row))) return copy;
    const nest = this.#nestOf(row);
    const earlier = [...nest.rows];
    const listed = new Set<Row>();
    for (const nested of rowsIn(value)) {
      if (nested[inner.keyField] == null) return copy;
      const innerRow = inner.open(nested[inner.keyField]);
      const lacksRef = ref && !(ref.field in nested);
      const whole = lacksRef ? { ...nested, [ref.field]: copy[this.outer.keyField] } : nested;
      listed.add(innerRow);
      this.#hold(nest, innerRow);
      inner.merge(innerRow, whole, arrival, nest);
    }

    // The response may be older than a row that has joined.
    const { requestedAt } = arrival;
    const isNewer = (one: Row): boolean =>
      one.receivedAt > requestedAt || one.isWrittenSince(requestedAt);
    if (ref) for (const innerRow of earlier) if (isNewer(innerRow)) listed.add(innerRow);
    this.#markOutdated(row, this.outer);
    this.#nested.add(row, field);
    const known = this.#confirmedValue(row, value, [...listed]);
    return known === value ? copy : { ...copy, [field]: known };
  }

  /** The outer row's field with the inner rows' edits in flight. */
  present(row: Row, value: unknown): unknown {
    const { inner } = this;
    if (!isObject(value)) return value;
    const heldBack = inner.creations.heldBack();
    const edited = this.options.ref?.rowsWith(row.key).filter(({ edits }) => edits) ?? [];
    const rows = [...new Set([...this.#rowsOf(value), ...edited])];
    const shown = rows
      .filter((one) => !heldBack.includes(one) && this.#belongs(row, one.shown))
      .map((one) => inner.present(one)!);
    return this.#valueOf(value, shown);
  }

  /** Writes the confirmed inner rows into their outer rows. A collection calls it when it flushes. */
  notify(): void {
    const { outer } = this;
    // A row stays in the set until the end, so that each is updated once, even in a circle.
    for (const row of this.#outdated) this.#update(row);
    this.#outdated.clear();
    outer.flush();
    this.inner.flush();
  }

  #update(row: Row): void {
    const { field, outer, inner } = this;
    const confirmed = outer.has(row) ? row.confirmed : undefined;
    const copy = confirmed && this.absorb(row, confirmed, row.arrivalOf(field));
    const nest = this.#nests.get(row);
    let members: Row[] = [];
    if (copy && isObject(copy[field])) {
      members = [...new Set([...this.#rowsOf(copy[field]), ...(nest?.joined ?? [])])];
      const value = this.#confirmedValue(row, copy[field], members);
      if (value !== confirmed[field]) outer.setConfirmedField(row, field, value);
      members = this.#rowsOf(value);
    }

    nest?.joined.clear();
    const kept = new Set(members);
    for (const innerRow of nest?.rows ?? []) {
      if (kept.has(innerRow)) continue;
      nest!.rows.delete(innerRow);
      innerRow.lists.delete(nest!);
      inner.review(innerRow);
    }
    if (!confirmed) this.#nests.delete(row);

    const related = [...members, ...(this.options.ref?.rowsWith(row.key) ?? [])];
    const hasEdits = related.some((one) => one.edits || inner.nesting?.edited.has(one));
    if (hasEdits && outer.has(row)) this.#nested.add(row, field);
    else this.#nested.delete(row, field);
  }

  #onInnerChange(innerRow: Row): void {
    if (this.#passingOn.has(innerRow)) return;
    const { outer } = this;
    const { ref } = this.options;
    const outerRows = new Set<Row>();
    for (const list of innerRow.lists) {
      if (list instanceof Nest && this.#nests.get(list.outer) === list) outerRows.add(list.outer);
    }
    for (const value of ref ? [innerRow.confirmed, innerRow.shown] : []) {
      const row = outer.find(value?.[ref!.field]);
      if (!row) continue;
      const joins = value === innerRow.confirmed && !outerRows.has(row) && this.inner.has(innerRow);
      if (joins && isObject(row.shown?.[this.field])) {
        this.#hold(this.#nestOf(row), innerRow);
        this.#nestOf(row).joined.add(innerRow);
      }
      outerRows.add(row);
    }
    for (const row of this.#lastOuterRows.get(innerRow) ?? []) outerRows.add(row);
    if (innerRow.edits) this.#lastOuterRows.set(innerRow, [...outerRows]);
    else this.#lastOuterRows.delete(innerRow);

    this.#passingOn.add(innerRow);
    for (const row of outerRows) {
      this.#markOutdated(row, this.inner);
      this.#nested.add(row, this.field);
      outer.onNestedChange(row);
    }
    this.#passingOn.delete(innerRow);
  }

  #markOutdated(row: Row, flushing: RowTable): void {
    if (this.#outdated.has(row)) return;
    this.#outdated.add(row);
    flushing.toNotify.add(this);
  }

  #nestOf(row: Row): Nest {
    return ensure(this.#nests, row, () => new Nest(row));
  }

  #hold(nest: Nest, innerRow: Row): void {
    nest.rows.add(innerRow);
    innerRow.lists.add(nest);
  }

  #rowsOf(value: unknown): Row[] {
    const { inner } = this;
    return rowsIn(value).flatMap((nested) => inner.find(nested[inner.keyField]) ?? []);
  }

  #belongs(row: Row, value: Tree | null | undefined): boolean {
    const { ref } = this.options;
    return !!value && (!ref || keysIn(value, ref.field).includes(row.key));
  }

  #confirmedValue(row: Row, value: unknown, rows: Row[]): unknown {
    const confirmed = rows.filter((one) => this.#belongs(row, one.confirmed));
    const known = this.#valueOf(
      value,
      confirmed.map((one) => one.confirmed!),
    );
    if (isObject(known)) this.#merged.add(known);
    return known;
  }

  /** The rows in the shape of `value`: a list, or one row. It is `value` itself if that has them. */
  #valueOf(value: unknown, rows: Tree[]): unknown {
    if (!Array.isArray(value)) return rows[0] ?? null;
    const { order } = this.options;
    if (order) rows.sort(order);
    return isSameList(value, rows) ? value : rows;
  }
}
