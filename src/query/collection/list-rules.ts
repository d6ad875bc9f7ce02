import { type Path, type Tree, isObject } from "../../extension.js";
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
    if (!a || !b || !order || !this.isSequence) return 0;
    return Number(this.#call("order", order, a, b)) || 0;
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
      if (row[key] != null) return replace(row);
      this.report(`has a row with no "${key}". Correct the path, or give the collection a key`);
      return row;
    };
    const replaced = mapLeaves(data, path, (leaf, leafPath) => {
      const isInRow = this.#isInRow(leafPath);
      const rows = mapRows(leaf, replaceKeyed);
      if (isInRow || isObject(leaf)) this.isSequence = Array.isArray(leaf) && !isInRow;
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
    const filled = pages.map((page) => page.slice());
    for (const insertion of due) {
      if (!this.#isOnUnloadedPage(insertion.row, data, ends)) this.#insert(filled, insertion);
    }
    return mapLeaves(replaced, path, (leaf) => (Array.isArray(leaf) ? filled.shift() : leaf));
  }

  #isOnUnloadedPage(row: Tree, data: unknown, ends: Tree[]): boolean {
    if (this.compare(row, ends.at(-1)) > 0 && hasPage(this.spec, data, "Next")) return true;
    return this.compare(row, ends[0]) < 0 && hasPage(this.spec, data, "Previous");
  }

  #insert(pages: Tree[][], { row, index = Infinity }: Insertion): void {
    for (const page of pages) {
      const at = this.options.order
        ? page.findIndex((other) => this.compare(row, other) < 0)
        : index;
      if (at >= 0 && at < page.length) {
        page.splice(at, 0, row);
        return;
      }
      index -= page.length;
    }
    pages.at(-1)!.push(row);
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
