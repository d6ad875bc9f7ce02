import { type Path, type Tree, ensure, equal, isObject } from "../../extension.js";
import { type QuerySpec, hasPage } from "../spec.js";
import type { RowValue } from "./fields.js";
import type { ListFacts } from "./membership.js";
import { mapLeaves, mapRows } from "./paths.js";
import type { ReportProblem } from "./report.js";
import { RowIndex } from "./row-index.js";

/** The options of one call of `in`. All the entries of its resource share them. */
export interface BindingOptions {
  readonly path: readonly string[];
  /** The collection's key field. */
  readonly key: string;
  readonly where?: (row: Tree, ...args: unknown[]) => unknown;
  readonly order?: (a: Tree, b: Tree, ...args: unknown[]) => number;
  readonly grows?: (...args: unknown[]) => unknown;
  readonly size?: number | ((...args: unknown[]) => unknown);
  /** The path of the number of rows on all pages. */
  readonly count?: readonly string[];
  /** For a numbered page whose data says where it stands. It replaces `size`. */
  readonly page?: (data: Tree) => { size: number; hasPrevious: boolean };
  /** Set if only the server can tell which rows the list has, beyond what `where` says. */
  readonly isSearch?: boolean;
  /** Entries with the same name have the same count. */
  readonly countName?: string;
  /** Gives the options that differ from one entry to the next. */
  readonly forEntry?: (...args: never[]) => Partial<BindingOptions>;
}

export interface Insertion {
  readonly row: Tree;
  /** The index that the row had, if it is only being put back. `order` overrides it. */
  readonly index?: number;
  /** Whether the data had the row, which only sorts elsewhere now. */
  readonly isListed?: boolean;
}

/** What one pass over a list's data does. */
export interface Rebuild {
  /** Gives a row's replacement, or `null` to leave it out. */
  readonly replace: (row: Tree) => Tree | null;
  /** The rows to put in. It is called after the replacements. */
  readonly insertions?: () => Insertion[];
  /** The only rows that `replace` would change, if those are known. The others are not visited. */
  readonly only?: readonly Tree[];
  /** Hears of each row that has no room in the loaded pages. */
  readonly onNoRoom?: (row: Tree) => void;
}

/** The options of `in`, applied to one entry: which rows belong in it, and where they go. */
export class ListRules implements ListFacts {
  /**
   * Whether the rows form one sequence, perhaps across pages. A single row does not, and nor do the
   * lists inside rows. Until there is data, this is assumed.
   */
  isSequence = true;
  readonly index: RowIndex;
  /** The rows that have the key of an earlier, different row. They are no part of the collection. */
  readonly duplicates = new WeakSet<Tree>();

  constructor(
    readonly options: BindingOptions,
    private readonly spec: QuerySpec,
    private readonly report: ReportProblem,
  ) {
    this.index = new RowIndex(options.key);
  }

  get hasWhere(): boolean {
    return this.options.where !== undefined;
  }

  get grows(): boolean {
    const { grows } = this.options;
    if (!this.isSequence) return false;
    return grows ? !!this.#call("grows", grows) : this.hasWhere || !this.spec.args.length;
  }

  /** The most rows that the entry may have. */
  #sizeOf(data: unknown): number {
    const { size = Infinity, page } = this.options;
    if (page) return page(data as Tree).size;
    const rowCount = typeof size === "function" ? this.#call("size", size) : size;
    if (typeof rowCount === "number" && rowCount > 0) return rowCount;
    this.report(`has the size ${String(rowCount)}. Give it a number of rows`);
    return Infinity;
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

  /** The lists of rows in the data, in order. */
  pagesOf(data: unknown): Tree[][] {
    const pages: Tree[][] = [];
    mapLeaves(data, this.options.path, (leaf) => {
      if (Array.isArray(leaf)) pages.push(leaf);
      return leaf;
    });
    return pages;
  }

  /** Of two different rows that a response has under one key, the later is shown as it came. */
  setApartDuplicates(response: unknown): void {
    const { path, key } = this.options;
    mapLeaves(response, path, (leaf) => {
      const firstByKey = new Map<string, Tree>();
      for (const row of Array.isArray(leaf) ? leaf.filter(isObject) : []) {
        const first = ensure(firstByKey, String(row[key]), () => row);
        if (row[key] == null || equal(first, row)) continue;
        this.duplicates.add(row);
        this.report(
          `has two different rows with the ${key} ${String(row[key])}. Give the collection a key that is unique`,
        );
      }
      return leaf;
    });
  }

  /** Returns the data with each row replaced, or left out for `null`, and then with the insertions made. */
  rebuild(data: unknown, { replace, insertions, only, onNoRoom }: Rebuild): unknown {
    if (data == null) return data;
    const { path, key } = this.options;
    const pages: Tree[][] = [];
    let isGone = false;
    const replaceKeyed = (row: Tree): Tree | null => {
      if (this.duplicates.has(row)) return row;
      if (row[key] != null) return replace(row);
      this.report(`has a row with no "${key}". Correct the path, or give the collection a key`);
      return row;
    };
    const replaced = mapLeaves(data, path, (leaf, leafPath) => {
      const isInRow = this.#isInRow(leafPath);
      if (isInRow || isObject(leaf)) this.isSequence = Array.isArray(leaf) && !isInRow;
      let rows: unknown;
      if (isInRow) rows = this.#replaceAndSort(leaf, replaceKeyed);
      else if (only && Array.isArray(leaf)) rows = this.index.patch(leaf, only, replace);
      else rows = mapRows(leaf, replaceKeyed);
      // A row may well lack an optional row inside it.
      const isEmpty = leaf === null || (isInRow && leaf === undefined);
      if (!isObject(leaf) && !isEmpty) this.report("leads to no object. Correct the path");
      if (Array.isArray(leaf)) pages.push(rows as Tree[]);
      // An entry that is only about one row has no data once that row is removed.
      const isAboutTheRow = !isInRow && (!path.length || !(isObject(data) && key in data));
      isGone ||= rows === null && leaf !== null && isAboutTheRow;
      return rows;
    });
    if (isGone) return undefined;

    const due = this.isSequence && pages.length && insertions ? insertions() : [];
    if (!due.length) return replaced;
    const hasRoomFor = this.#roomTestFor(data);
    const fitting: Insertion[] = [];
    for (const insertion of due) {
      if (hasRoomFor(insertion)) fitting.push(insertion);
      else onNoRoom?.(insertion.row);
    }
    const filled = this.options.order
      ? this.#insertSorted(pages, fitting)
      : insertAll(pages, fitting);
    for (const row of filled.at(-1)!.splice(this.#sizeOf(data))) onNoRoom?.(row);
    return mapLeaves(replaced, path, (leaf) => (Array.isArray(leaf) ? filled.shift() : leaf));
  }

  /** Returns a test for whether a row's place is within the loaded pages, and not on another page. */
  #roomTestFor(data: unknown): (insertion: Insertion) => boolean {
    const pages = this.pagesOf(data).filter((page) => page.length);
    const firstRow = pages[0]?.[0];
    const lastRow = pages.at(-1)?.at(-1);
    const isFull = (pages.at(-1)?.length ?? 0) >= this.#sizeOf(data);
    const isLaterPage = this.options.page?.(data as Tree).hasPrevious;
    return ({ row, index, isListed }) => {
      const isNewHere = !isListed && index === undefined;
      if (isFull && isNewHere && this.compare(row, lastRow) >= 0) return false;
      if (isLaterPage && (!firstRow || (isNewHere && this.compare(row, firstRow) < 0)))
        return false;
      if (this.compare(row, lastRow) > 0 && hasPage(this.spec, data, "Next")) return false;
      return !(this.compare(row, firstRow) < 0 && hasPage(this.spec, data, "Previous"));
    };
  }

  /** Puts each row before the first that sorts after it, which a binary search finds. */
  #insertSorted(pages: Tree[][], insertions: Insertion[]): Tree[][] {
    const filled = pages.map((page) => page.slice());
    for (const { row } of insertions) {
      const sortsAfter = (other: Tree | undefined): boolean => this.compare(row, other) < 0;
      const page = filled.find((rows) => sortsAfter(rows.at(-1))) ?? filled.at(-1)!;
      let low = 0;
      let high = page.length;
      while (low < high) {
        const middle = (low + high) >>> 1;
        if (sortsAfter(page[middle])) high = middle;
        else low = middle + 1;
      }
      page.splice(low, 0, row);
    }
    return filled;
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
