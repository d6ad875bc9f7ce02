import { type Read, Reads } from "../reads/reads.js";
import type { Row } from "./rows.js";

/**
 * What the rows of a list have read, sorted so that the stale rows can be found without checking
 * each. It may keep reads that a row no longer makes, and is rebuilt whenever all rows are checked.
 */
export class RowReads {
  /** The sources of all the rows. This object has no reads of its own. */
  readonly sources = new Reads();
  /** What rows have read besides marks. Most often all have read the same few things. */
  readonly #common = new Set<Read>();
  /** The mark sources that rows have asked about their own item, and found no mark near it. */
  readonly #marked = new Set<NonNullable<Read["marked"]>>();
  /** The rows that have asked anything else about marks. */
  readonly #markDependent = new Set<Row>();

  add(row: Row): void {
    if (this.#markDependent.size) this.#markDependent.delete(row);
    this.sources.include(row);
    row.forEach(this.#sort);
  }

  /**
   * The rows that may be stale although their items are the same. `undefined` means that any row
   * may be.
   */
  possiblyStale(rows: readonly Row[], items: readonly unknown[]): Row[] | undefined {
    if (this.#common.size + this.#markDependent.size > 64) return;
    for (const read of this.#common) if (read.changed()) return;
    const suspects = [...this.#markDependent];
    for (const { near } of this.#marked) {
      if (near.size > 32) return;
      for (const item of near.keys()) {
        for (let i = items.indexOf(item); i >= 0; i = items.indexOf(item, i + 1)) {
          suspects.push(rows[i]!);
        }
      }
    }
    return suspects;
  }

  readonly #sort = (read: Read, row: Row): void => {
    if (!read.marked) this.#common.add(read);
    else if (read.unmarked && read.unmarked === row.item) this.#marked.add(read.marked);
    else this.#markDependent.add(row);
  };
}
