import { type Read, Reads } from "../reads/reads.js";
import type { Row } from "./rows.js";

/**
 * What the rows of a list have read, sorted so that those which may be out of date can be found
 * without asking each. It may keep what a row no longer reads, and is made anew when all rows are gone through.
 */
export class Survey {
  /** It has no reads, and the sources of all rows. */
  readonly sources = new Reads();
  /** What rows have read besides marks. Most often all have read the same few things. */
  readonly #common = new Set<Read>();
  /** Where rows have asked about their own item, and found no mark near it. */
  readonly #marked = new Set<NonNullable<Read["marked"]>>();
  /** The rows that have asked anything else about marks. */
  readonly #restless = new Set<Row>();

  add(row: Row): void {
    if (this.#restless.size) this.#restless.delete(row);
    this.sources.include(row);
    row.forEach(this.#sort);
  }

  /** The rows that may have changed although their items have not. With none, that may be any. */
  suspects(rows: readonly Row[], items: readonly unknown[]): Row[] | undefined {
    if (this.#common.size + this.#restless.size > 64) return;
    for (const read of this.#common) if (read.changed()) return;
    const suspects = [...this.#restless];
    for (const { near } of this.#marked) {
      if (near.size > 32) return;
      for (const item of near.keys())
        for (let i = -1; (i = items.indexOf(item, i + 1)) >= 0;) suspects.push(rows[i]!);
    }
    return suspects;
  }

  readonly #sort = (read: Read, row: Row): void => {
    if (!read.marked) this.#common.add(read);
    else if (read.unmarked && read.unmarked === row.item) this.#marked.add(read.marked);
    else this.#restless.add(row);
  };
}
