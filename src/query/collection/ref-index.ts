import { ensure } from "../../extension.js";
import type { RowValue } from "./fields.js";
import { type RowTable, keyOf } from "./row-table.js";
import type { Row } from "./row.js";

/** The keys that a row has in a field which holds one id, or a list of ids. */
export function keysIn(row: RowValue, field: string): string[] {
  const value = row?.[field];
  if (value == null) return [];
  return Array.isArray(value) ? value.map(keyOf) : [keyOf(value)];
}

/** Finds the rows that refer to an id in one field, on screen or as they are confirmed. */
export class RefIndex {
  readonly #rowsByKey = new Map<string, Set<Row>>();
  readonly #keysByRow = new Map<Row, string[]>();

  constructor(
    private readonly table: RowTable,
    readonly field: string,
  ) {
    table.observe((row) => this.#update(row));
  }

  rowsWith(id: unknown): Row[] {
    return [...(this.#rowsByKey.get(keyOf(id)) ?? [])];
  }

  #update(row: Row): void {
    const { field } = this;
    for (const key of this.#keysByRow.get(row) ?? []) {
      const rows = this.#rowsByKey.get(key);
      rows?.delete(row);
      if (!rows?.size) this.#rowsByKey.delete(key);
    }

    const keys = keysIn(row.confirmed, field);
    if (row.edits) keys.push(...keysIn(row.shown, field));
    this.#keysByRow.delete(row);
    if (!keys.length || !this.table.has(row)) return;
    this.#keysByRow.set(row, keys);
    for (const key of keys) ensure(this.#rowsByKey, key, () => new Set()).add(row);
  }
}
