import type { Immutable, Mirror, Mutation, RecipeOf, Writable } from "../../extension.js";
import type { Resource } from "../types.js";

export interface CollectionOptions<Row> {
  /** The field that tells rows apart. `"id"` by default. */
  key?: keyof Row & string;
  /** A field that rises with each change, so that an older copy never replaces a newer. */
  version?: keyof Row & string;
}

/** The type that is left once all arrays have been entered. */
type Entered<T> = T extends readonly (infer Item)[] ? Entered<Item> : NonNullable<T>;

/** A copy may lack fields of the row, or have more, but those that both have agree. */
type IsCopy<T, Row> = [keyof T & keyof Row] extends [never]
  ? false
  : T extends Partial<Row>
    ? true
    : false;

/** The paths in `T` that end at a row or a list of rows, to a depth of five. */
type PathTo<T, Row, Depth extends unknown[] = []> = Depth["length"] extends 5
  ? never
  : Entered<T> extends infer Holder
    ? Holder extends object
      ? {
          [K in keyof Holder & string]:
            | (true extends IsCopy<Entered<Holder[K]>, Row> ? K : never)
            | `${K}.${PathTo<Holder[K], Row, [...Depth, K]> & string}`;
        }[keyof Holder & string]
      : never
    : never;

/** The paths in `T` that end at a number, to a depth of five. */
type PathToNumber<T, Depth extends unknown[] = []> = Depth["length"] extends 5
  ? never
  : Entered<T> extends infer Holder
    ? Holder extends object
      ? {
          [K in keyof Holder & string]: NonNullable<Holder[K]> extends number
            ? K
            : `${K}.${PathToNumber<Holder[K], [...Depth, K]> & string}`;
        }[keyof Holder & string]
      : never
    : never;

export interface ListOptions<Row, Args extends unknown[], Data> {
  /** Keys with dots between, which lead to a row or a list of rows. Arrays on the way are entered. */
  path?: PathTo<Data, Row>;
  /**
   * Which rows belong in the list. Marea moves a row only when a change alters this result. It
   * never filters what the server sent.
   */
  where?: (row: Immutable<Row>, ...args: Args) => unknown;
  /** Where a row goes that joins, or whose order has changed. By default at the end. */
  order?: (a: Immutable<Row>, b: Immutable<Row>, ...args: Args) => number;
  /** Whether the list takes rows in. By default it does if it has `where`, or the entry has no arguments. */
  grows?: (...args: Args) => boolean;
  /** Makes the entry one numbered page of at most this many rows. */
  size?: number | ((...args: Args) => number);
  /** The path of the number of rows on all pages, such as `"meta.total"`. Edits keep it in step. */
  count?: PathToNumber<Data>;
}

/** One row of a collection. It can be destructured. */
export interface RowEntry<Row> {
  /** The row as all entries know it, with the edits on top. It loads nothing. */
  readonly data: Immutable<Row> | undefined;
  /** The row without the edits in flight. */
  readonly confirmed: Immutable<Row> | undefined;
  readonly validate: Mirror<Row>;
  /**
   * Describes a change to the row. If the row is not loaded yet, the change applies when it is. For
   * a removed row it does nothing.
   */
  readonly produce: <R>(recipe: RecipeOf<[row: Writable<Row>], R>) => Mutation;
  readonly remove: () => Mutation;
  /**
   * Replaces this action's optimistic values with the server's answer, and identifies a temporary
   * id.
   */
  readonly confirm: (saved: Partial<Row> | undefined) => Mutation;
}

/** `1` and `"1"` are one key. */
type Id = string | number | bigint;

export interface Collection<Row> {
  (id: Id | undefined): RowEntry<Row>;
  /** Says where a resource has rows of this collection, and gives the collection. */
  in<Args extends unknown[], Data, E>(
    resource: Resource<Args, Data, E>,
    options?: NoInfer<ListOptions<Row, Args, Data>>,
  ): this;
  /**
   * Keeps figures that the server computes in step with edits, and gives the collection. For each
   * edited row, `add` is called with the confirmed row and -1, and with the row on screen and 1.
   *
   * @example
   * expenses.totals(spent, (data, expense, sign) => (data.amount += sign * expense.amount));
   */
  totals<Args extends unknown[], Data, E>(
    resource: Resource<Args, Data, E>,
    add: NoInfer<(data: Writable<Data>, row: Immutable<Row>, sign: 1 | -1, ...args: Args) => void>,
  ): this;
  /** Describes a new row, which joins the lists that it belongs in, marked `State.Adding`. */
  readonly add: (row: Row) => Mutation;
  /** Takes news that the server pushed: a row or some of its fields, with its key. */
  readonly receive: (row: Partial<Row>) => void;
  /** Takes the news that a row is gone. */
  readonly forget: (id: Id) => void;
}
