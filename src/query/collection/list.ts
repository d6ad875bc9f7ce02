import { type Path, type Tree, isObject } from "../../model/tree.js";
import { hasPage } from "../resource/entry.js";
import type { Target } from "../served.js";
import { mapLeaves, mapRows } from "./leaves.js";
import type { Value } from "./row.js";

/** The options of one call of `in`. */
export interface Rules {
  readonly keys: readonly string[];
  readonly key: string;
  readonly where?: (row: Tree, ...args: unknown[]) => unknown;
  readonly order?: (a: Tree, b: Tree, ...args: unknown[]) => number;
  readonly grows?: (...args: unknown[]) => unknown;
  /** Set once its data has been reported as not fitting. */
  isReported?: boolean;
}

/** A row that joins a list, and the index that it had there if it is only being put back. */
export type Joiner = readonly [row: Tree, index?: number];

/** What the rules say about one entry: which rows belong in it, and where. */
export class List {
  /** Whether its rows form one sequence, as the lists inside its rows do not. Until there is data, it may. */
  isSequence = true;

  constructor(
    readonly rules: Rules,
    private readonly target: Target,
    private readonly report: (message: string, cause?: unknown) => void,
  ) {}

  get grows(): boolean {
    const { where, grows } = this.rules;
    const { args } = this.target;
    return this.isSequence && !!(grows ? this.#call("grows", grows) : where || !args.length);
  }

  belongs(row: Value): boolean {
    const { where } = this.rules;
    if (!row || !where) return !!row;
    // Each change of a row is put to every list, so this is spelt out.
    try {
      return !!where(row, ...this.target.args);
    } catch (error) {
      this.report("has a where that threw", error);
      return false;
    }
  }

  /** Whether a row that has changed in this way joins the list or leaves it. */
  notices(old: Value, value: Value): boolean {
    return old !== value && this.belongs(old) !== this.belongs(value);
  }

  compare(a: Value, b: Value): number {
    const { order } = this.rules;
    return (a && b && order && this.isSequence && +this.#call("order", order, a, b)!) || 0;
  }

  /** Gives the data with each row swapped, and then with the joiners put in. */
  arrange(data: unknown, swap: (row: Tree) => Tree | null, joiners?: () => Joiner[]): unknown {
    if (data == null) return data;
    const { keys, key } = this.rules;
    const lists: unknown[][] = [];
    const ends: unknown[] = [];
    let isGone = false;
    const swapKeyed = (row: Tree): Tree | null => {
      if (row[key] != null) return swap(row);
      this.report(`has a row with no "${key}". Correct the path, or give the collection a key`);
      return row;
    };
    const next = mapLeaves(data, keys, (leaf, path) => {
      const isInRow = this.#isInRow(path);
      const rows = mapRows(leaf, swapKeyed);
      if (isInRow || isObject(leaf)) this.isSequence = Array.isArray(leaf) && !isInRow;
      if (Array.isArray(leaf)) {
        lists.push(rows as unknown[]);
        if (leaf.length) ends.push(leaf[0], leaf.at(-1));
      }
      // A row may well lack an optional one inside it.
      else if (!isObject(leaf) && leaf !== null && !(isInRow && leaf === undefined))
        this.report("leads to no object. Correct the path");
      isGone ||=
        rows === null && leaf !== null && !isInRow && (!keys.length || !(key in (data as Tree)));
      return rows;
    });
    if (isGone) return undefined;
    const due = (this.isSequence && lists.length && joiners?.()) || [];
    if (!due.length) return next;
    const pages = lists.map((list) => list.slice()) as Tree[][];
    for (const [row, index] of due) {
      const isBeyond = (end: unknown, sign: number, direction: "Next" | "Previous"): boolean =>
        this.compare(row, end as Tree) * sign > 0 && hasPage(this.target, data, direction);
      if (!isBeyond(ends.at(-1), 1, "Next") && !isBeyond(ends[0], -1, "Previous"))
        this.#insert(pages, row, index);
    }
    let page = 0;
    return mapLeaves(next, keys, (leaf) => (Array.isArray(leaf) ? pages[page++] : leaf));
  }

  #insert(pages: Tree[][], row: Tree, index = Infinity): void {
    for (const page of pages) {
      const at = this.rules.order ? page.findIndex((other) => this.compare(row, other) < 0) : index;
      if (at >= 0 && at < page.length) return void page.splice(at, 0, row);
      index -= page.length;
    }
    pages.at(-1)!.push(row);
  }

  /** Whether the path has entered an array other than the pages. */
  #isInRow(path: Path): boolean {
    return path.some((step, i) => typeof step === "number" && !(this.target.isInfinite && i === 1));
  }

  /** A bug in one list's rule must not break the action, or the other lists. */
  #call(name: string, rule: (...args: never[]) => unknown, ...rows: Tree[]): unknown {
    try {
      return rule(...(rows as never[]), ...(this.target.args as never[]));
    } catch (error) {
      return this.report(`has a ${name} that threw`, error);
    }
  }
}
