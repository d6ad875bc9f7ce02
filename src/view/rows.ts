import type { ChildPart } from "lit";
import {
  clearPart,
  getCommittedValue,
  insertPart,
  removePart,
  setCommittedValue,
} from "lit/directive-helpers.js";
import { idHooks } from "../action/id-hooks.js";
import { Reads } from "../reads/reads.js";
import { longestIncreasing } from "./longest-increasing.js";
import { movePart } from "./move.js";

/** One row's place in the DOM, and what it was last drawn from. */
export class Row extends Reads {
  item: unknown = undefined;
  edition = 0;

  constructor(
    public key: unknown,
    readonly part: ChildPart,
  ) {
    super();
  }
}

/** Keeps a part for each key inside a container, moving as few as it can. */
export class RowList {
  rows: Row[] = [];
  keys: unknown[] = [];
  readonly #container: ChildPart;
  #hydratedKeys?: unknown[];

  /** With `hydratedKeys`, Lit makes the first parts itself, and they are taken over later. */
  constructor(container: ChildPart, hydratedKeys?: unknown[]) {
    this.#container = container;
    this.#hydratedKeys = hydratedKeys;
    if (!hydratedKeys) this.#clear();
  }

  /** Gives one row for each key, in that order in the DOM. New rows are empty. */
  arrange(keys: unknown[]): Row[] {
    if (this.#hydratedKeys) {
      const parts = getCommittedValue(this.#container) as ChildPart[];
      this.rows = this.#hydratedKeys.map((key, i) => new Row(key, parts[i]!));
      this.#hydratedKeys = undefined;
    }

    const old = this.rows;
    this.keys = keys;

    // A row keeps its DOM when its id turns real, also if its parent has yet to hear of that.
    if (idHooks) {
      for (let i = 0; i < Math.max(old.length, keys.length); i++) {
        const row = old[i];
        if (row?.key === keys[i]) continue;
        if (row) row.key = idHooks.translateKey(row.key);
        if (i < keys.length) keys[i] = idHooks.translateKey(keys[i]);
      }
    }
    let start = 0;
    let oldEnd = old.length;
    let end = keys.length;
    let swapped = false;
    while (start < oldEnd && start < end) {
      if (old[start]!.key === keys[start]) start++;
      else if (old[oldEnd - 1]!.key === keys[end - 1]) {
        oldEnd--;
        end--;
      } else if (
        old[start]!.key === keys[end - 1] &&
        old[oldEnd - 1]!.key === keys[start] &&
        // Swapping the two ends takes the fewest moves, provided that a row between them stays.
        start + 2 < Math.min(oldEnd, end) &&
        old[start + 1]!.key === keys[start + 1]
      ) {
        this.#swap(start, oldEnd - 1);
        swapped = true;
      } else break;
    }

    if (start < oldEnd || start < end) {
      const middle = this.#rearrange(old.slice(start, oldEnd), keys.slice(start, end), old[oldEnd]);
      this.rows = old.slice(0, start).concat(middle, old.slice(oldEnd));
    } else if (!swapped) return old;
    // Lit goes through these to tell async directives when the list is cleared.
    setCommittedValue(
      this.#container,
      this.rows.map((row) => row.part),
    );
    return this.rows;
  }

  #swap(i: number, j: number): void {
    const { rows } = this;
    const first = rows[i]!;
    const last = rows[j]!;
    movePart(this.#container, first.part, last.part);
    movePart(this.#container, rows[j + 1]?.part, first.part);
    rows[i] = last;
    rows[j] = first;
  }

  /** Turns the stretch `old`, which ends before `next`, into rows for `keys`. */
  #rearrange(old: Row[], keys: unknown[], next: Row | undefined): Row[] {
    const container = this.#container;
    if (!old.length) return keys.map((key) => new Row(key, insertPart(container, next?.part)));
    const indexes = new Map<unknown, number>();
    const kept = old.map(() => false);
    if (keys.length) old.forEach((row, i) => indexes.set(row.key, i));
    // A key that comes again finds its row taken, and gets a new one.
    const sources = keys.map((key) => {
      const index = indexes.get(key);
      if (index === undefined || kept[index]) return -1;
      kept[index] = true;
      return index;
    });

    if (old.length === this.rows.length && !kept.some(Boolean)) this.#clear();
    else for (const [i, row] of old.entries()) if (!kept[i]) remove(row.part);

    const staying = longestIncreasing(sources);
    let passed = 0;
    return sources.map((source, i) => {
      if (staying[passed] === i) {
        passed++;
        return old[source]!;
      }
      const before = (old[sources[staying[passed]!]!] ?? next)?.part;
      const row = old[source];
      if (row) movePart(container, before, row.part);
      return row ?? new Row(keys[i], insertPart(container, before));
    });
  }

  #clear(): void {
    const container = this.#container;
    const { startNode, endNode } = container;
    if (this.rows.length > 1) {
      // Emptying the parent is much faster than removing each row, but only safe if it has no other
      // elements.
      const others: Node[] = [];
      for (let node = startNode; node; node = node.previousSibling) others.unshift(node);
      for (let node = endNode; node; node = node.nextSibling) others.push(node);
      if (others.length < 10 && !others.some((node) => node.nodeType === Node.ELEMENT_NODE)) {
        startNode!.parentNode!.replaceChildren(...others);
      }
    }
    clearPart(container);
    setCommittedValue(container, []);
  }
}

function remove(part: ChildPart): void {
  removePart(part);
  // Lit 3.3 leaves this marker behind.
  (part.endNode as ChildNode).remove();
}
