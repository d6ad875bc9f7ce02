import { type Path, type Tree, ensure, equal, isObject } from "../../extension.js";
import { type QuerySpec, hasPage } from "../spec.js";
import type { RowValue } from "./fields.js";
import type { ListFacts } from "./membership.js";
import { mapLeaves, mapRows } from "./paths.js";

/** The options of one call of `in`. All the entries of its resource share them. */
export interface BindingOptions {
  readonly path: readonly string[];
  /** The collection's key field. */
  readonly key: string;
  readonly where?: (row: Tree, ...args: unknown[]) => unknown;
  readonly order?: (a: Tree, b: Tree, ...args: unknown[]) => number;
  readonly grows?: (...args: unknown[]) => unknown;
  /** Set once a problem with these options has been reported. */
  isReported?: boolean;
}

export interface Insertion {
  readonly row: Tree;
  /** The index that the row had, if it is only being put back. `order` overrides it. */
  readonly index?: number;
}

/** The options of `in`, applied to one entry: which rows belong in it, and where they go. */
export class ListRules implements ListFacts {
  /**
   * Whether the rows form one sequence, perhaps across pages. A single row does not, and nor do the
   * lists inside rows. Until there is data, this is assumed.
   */
  isSequence = true;
  readonly #duplicates = new WeakSet<Tree>();

  constructor(
    readonly options: BindingOptions,
    private readonly spec: QuerySpec,
    private readonly report: (message: string, cause?: unknown) => void,
  ) {}

  get hasWhere(): boolean {
    return this.options.where !== undefined;
  }

  get grows(): boolean {
    const { grows } = this.options;
    if (!this.isSequence) return false;
    return grows ? !!this.#call("grows", grows) : this.hasWhere || !this.spec.args.length;
  }

  belongs(row: RowValue): boolean {
    const { where } = this.options;
    if (!row || !where) return !!row;
    // Every change of a row is put to every list, so this avoids the overhead of `#call`.
    try {
      return !!where(row, ...this.spec.args);
    } catch (error) {
      this.report("has a where that threw", error);
      return false;
    }
  }

  /** Whether a row that changes from `old` to `value` joins the list or leaves it. */
  moves(old: RowValue, value: RowValue): boolean {
    return old !== value && this.belongs(old) !== this.belongs(value);
  }

  /** What `order` says, or 0 where there is no order. */
  compare(a: RowValue, b: RowValue): number {
    const { order } = this.options;
    if (!a || !b || !order) return 0;
    return Number(this.#call("order", order, a, b)) || 0;
  }

  /** Of two different rows that a response has under one key, the later is shown as it came. */
  setApartDuplicates(response: unknown): void {
    const { path, key } = this.options;
    mapLeaves(response, path, (leaf) => {
      const firstByKey = new Map<string, Tree>();
      for (const row of Array.isArray(leaf) ? leaf.filter(isObject) : []) {
        const first = ensure(firstByKey, String(row[key]), () => row);
        if (row[key] == null || equal(first, row)) continue;
        this.#duplicates.add(row);
        this.report(
          `has two different rows with the ${key} ${String(row[key])}. Give the collection a key that is unique`,
        );
      }
      return leaf;
    });
  }

  /** Returns the data with each row replaced, or left out for `null`, and then with the insertions made. */
  rebuild(
    data: unknown,
    replace: (row: Tree) => Tree | null,
    insertions?: () => Insertion[],
  ): unknown {
    if (data == null) return data;
    const { path, key } = this.options;
    const pages: Tree[][] = [];
    /** The first and last row of each page, as it was. */
    const ends: Tree[] = [];
    let isGone = false;
    const replaceKeyed = (row: Tree): Tree | null => {
      if (this.#duplicates.has(row)) return row;
      if (row[key] != null) return replace(row);
      this.report(`has a row with no "${key}". Correct the path, or give the collection a key`);
      return row;
    };
    const replaced = mapLeaves(data, path, (leaf, leafPath) => {
      const isInRow = this.#isInRow(leafPath);
      if (isInRow || isObject(leaf)) this.isSequence = Array.isArray(leaf) && !isInRow;
      const rows = isInRow ? this.#replaceAndSort(leaf, replaceKeyed) : mapRows(leaf, replaceKeyed);
      // A row may well lack an optional row inside it.
      const isEmpty = leaf === null || (isInRow && leaf === undefined);
      if (!isObject(leaf) && !isEmpty) this.report("leads to no object. Correct the path");
      if (Array.isArray(leaf)) {
        pages.push(rows as Tree[]);
        if (leaf.length) ends.push(leaf[0], leaf.at(-1));
      }
      // An entry that is only about one row has no data once that row is removed.
      const isAboutTheRow = !isInRow && (!path.length || !(isObject(data) && key in data));
      isGone ||= rows === null && leaf !== null && isAboutTheRow;
      return rows;
    });
    if (isGone) return undefined;

    const due = this.isSequence && pages.length && insertions ? insertions() : [];
    if (!due.length) return replaced;
    const visible = due.filter(({ row }) => !this.#isOnUnloadedPage(row, data, ends));
    const filled = this.options.order
      ? this.#mergeSorted(pages, visible)
      : insertAll(pages, visible);
    return mapLeaves(replaced, path, (leaf) => (Array.isArray(leaf) ? filled.shift() : leaf));
  }

  #isOnUnloadedPage(row: Tree, data: unknown, ends: Tree[]): boolean {
    if (this.compare(row, ends.at(-1)) > 0 && hasPage(this.spec, data, "Next")) return true;
    return this.compare(row, ends[0]) < 0 && hasPage(this.spec, data, "Previous");
  }

  /** Puts each row before the first that sorts after it, in one pass over the pages. */
  #mergeSorted(pages: Tree[][], insertions: Insertion[]): Tree[][] {
    const waiting = insertions.map(({ row }) => row).sort((a, b) => this.compare(a, b));
    let next = 0;
    const merged = pages.map((page) => {
      const rows: Tree[] = [];
      for (const row of page) {
        for (; next < waiting.length && this.compare(waiting[next], row) < 0; next++)
          rows.push(waiting[next]!);
        rows.push(row);
      }
      return rows;
    });
    return merged.with(-1, merged.at(-1)!.concat(waiting.slice(next)));
  }

  /** A list inside a row takes no rows in, so it is sorted where it is, once a row's order has changed. */
  #replaceAndSort(leaf: unknown, replace: (row: Tree) => Tree | null): unknown {
    let hasNewOrder = false;
    const rows = mapRows(leaf, (row) => {
      const replaced = replace(row);
      hasNewOrder ||= replaced !== row && this.compare(row, replaced) !== 0;
      return replaced;
    });
    return hasNewOrder && Array.isArray(rows) ? rows.toSorted((a, b) => this.compare(a, b)) : rows;
  }

  /** Whether a path has entered an array other than the pages of an infinite query. */
  #isInRow(path: Path): boolean {
    return path.some((step, i) => typeof step === "number" && !(this.spec.isInfinite && i === 1));
  }

  /** A bug in one list's option must not break the action, or the other lists. */
  #call(name: string, option: (...args: never[]) => unknown, ...rows: Tree[]): unknown {
    try {
      return option(...(rows as never[]), ...(this.spec.args as never[]));
    } catch (error) {
      return this.report(`has a ${name} that threw`, error);
    }
  }
}

/** Puts each row back at its index across the pages, or else at the end. */
function insertAll(pages: Tree[][], insertions: Insertion[]): Tree[][] {
  const filled = pages.map((page) => page.slice());
  for (const { row, index = Infinity } of insertions) {
    let at = index;
    let page = 0;
    for (; page < filled.length - 1 && at >= filled[page]!.length; page++)
      at -= filled[page]!.length;
    filled[page]!.splice(at, 0, row);
  }
  return filled;
}
