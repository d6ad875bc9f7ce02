import type { Tree } from "../../extension.js";

/** Rows that leave a list move the rest up, so a search starts this far before the known place. */
const SLACK = 16;

/** Remembers where each row of a list stood last, so that finding one does not walk the list. */
export class RowIndex {
  readonly #places = new Map<unknown, number>();

  constructor(private readonly keyField: string) {}

  fill(pages: readonly (readonly (Tree | null)[])[]): void {
    this.#places.clear();
    for (const page of pages) {
      page.forEach((row, place) => this.#places.set(row?.[this.keyField], place));
    }
  }

  /** The index of this very object in the page, or -1. */
  find(page: readonly unknown[], row: Tree): number {
    const key = row[this.keyField];
    const knownPlace = this.#places.get(key) ?? 0;
    if (page[knownPlace] === row) return knownPlace;
    let place = page.indexOf(row, Math.max(0, knownPlace - SLACK));
    if (place < 0) place = page.lastIndexOf(row, knownPlace);
    if (place >= 0) this.#places.set(key, place);
    return place;
  }

  /** Replaces just these rows of a page, or leaves one out for `null`. The page is copied once at most. */
  patch(page: unknown[], rows: Iterable<Tree>, replace: (row: Tree) => Tree | null): unknown[] {
    let patched = page;
    const leaving: number[] = [];
    for (const row of rows) {
      const place = this.find(page, row);
      const replacement = place < 0 ? row : replace(row);
      if (replacement === row) continue;
      if (patched === page) patched = page.slice();
      if (replacement) patched[place] = replacement;
      else leaving.push(place);
    }
    for (const place of leaving.sort((a, b) => b - a)) patched.splice(place, 1);
    return patched;
  }
}
