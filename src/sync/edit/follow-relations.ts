/** What a change to one row means for the rows that are related to it. */
import { type Notifiable, type Run } from "../../extension.js";
import { type Row, type RowEdits, keysIn, removeRow } from "../../query/for-sync.js";
import { rowsThatCascadeFrom, rowsThatFollow } from "../describe/relations.js";
import type { Table } from "../describe/table.js";

/** Has the entries load again whose rows the server may change with this write, as an invoice's total with a line. */
export function refetchRelated(table: Table, run: Run, edits: RowEdits): void {
  if (!table.refs.length && !table.referrers.length) return;
  const related = new Set<Row>();
  const follow = (): void => {
    for (const row of rowsThatFollow(table, edits.row)) related.add(row);
    for (const { lists } of related) for (const list of lists) list.refetchAfter(run);
  };
  // The row may refer to others before the edit than after it, and an entry may open meanwhile.
  follow();
  run.on("mutate", follow);
  run.on("end", () => run.sent && follow());
}

/**
 * Keeps the rows that cascade from a removed row off the screen: one that loads while the removal
 * waits, and all of them when a row is forgotten.
 */
export class Cascade implements Notifiable {
  readonly #changed = new Set<Row>();

  constructor(private readonly table: Table) {
    const relations = [...table.refs, ...table.referrers];
    if (!relations.some(({ cascades }) => cascades)) return;
    table.rowTable.observe((row) => {
      const isConcerned = row.confirmed === null || (row.shown && this.#removedParentOf(row));
      if (!isConcerned) return;
      this.#changed.add(row);
      table.rowTable.toNotify.add(this);
    });
  }

  notify(): void {
    const { table } = this;
    for (const row of this.#changed) {
      this.#changed.delete(row);
      if (row.shown) {
        const removal = this.#removalOf(this.#removedParentOf(row));
        removal?.write(removeRow(table.rowTable, row.key));
      } else if (row.confirmed === null) {
        for (const child of rowsThatCascadeFrom(table, row.key)) {
          if (child.row.shown) child.table.rows.forget(child.row.key);
        }
      }
    }
  }

  /** A row that this one cascades from, and whose removal waits. */
  #removedParentOf(row: Row): Row | undefined {
    for (const { field, to, cascades } of this.table.refs) {
      const parents = cascades ? keysIn(row.shown, field).map((key) => to.rowTable.find(key)) : [];
      const removed = parents.find((parent) => parent?.edits && parent.shown === null);
      if (removed) return removed;
    }
  }

  #removalOf(parent: Row | undefined): Run | undefined {
    const edits = parent?.edits;
    return edits && [...edits.writes.keys()].find((run) => edits.valueAfter(run) === null);
  }
}
