/** The public types of a table: what is declared of it, and the calls that follow from that. */
import type { QueryObserverOptions } from "@tanstack/query-core";
import type { Immutable, Outcome } from "../../extension.js";
import type { Collection, Entry, ResourceOptions } from "../../query/for-sync.js";
import type { Id } from "../edit/edit.js";
import type { FieldOf, IdOf, ListQuery, Server } from "./server.js";

/** What each edit returns. */
export interface EditHandle<RowId = Id> {
  readonly id: RowId;
  /** Resolves when the edit has ended. It never rejects. */
  readonly outcome: Promise<Outcome>;
  /** Reverses this edit's step, even if others have come since. */
  readonly undo: () => void;
}

/** For the fields in conflict, save the user's values, nothing, or these values. */
export type Choice<Row> = "mine" | "theirs" | Partial<Row>;

export interface Conflict<Row, Name = string> {
  readonly table: Name;
  readonly id: IdOf<Row>;
  /** The fields that both users have changed. */
  readonly fields: readonly FieldOf<Row>[];
  /** The row as the user saw it. */
  readonly base: Row;
  /** All the fields of the edit, or `null` for a removal. */
  readonly mine: Partial<Row> | null;
  /** The row as the server has it. */
  readonly theirs: Row;
  readonly resolve: (choice: Choice<Row>) => EditHandle<IdOf<Row>>;
}

type RefOptions<Name> = Name | { readonly table: Name; readonly cascade?: boolean };

type EmbedOptions<Name, Nested> =
  | Name
  | {
      readonly table: Name;
      readonly order?: ListQuery<Nested>["order"];
      /** The nested table's ref to this one, where it has several. */
      readonly ref?: FieldOf<Nested>;
    };

type ItemOf<Value> = Value extends readonly (infer Item)[] ? Item : Value;
type NestedIn<Value> = unknown extends Value ? Record<string, unknown> : NonNullable<ItemOf<Value>>;

type Merge<Value> = (base: Value, mine: Value, theirs: Value) => Value | undefined;

/** TanStack Query's options for a table's entries, and a resource's own. */
export type CacheOptions = ResourceOptions &
  Omit<QueryObserverOptions, "queryKey" | "queryFn" | "initialData" | "placeholderData" | "select">;

export interface TableOptions<Row, TableName = string> {
  rows: Collection<Row>;
  server: NoInfer<Server<Row>>;
  /** The type of a new row's temporary id. `String` by default. */
  idType?: StringConstructor | NumberConstructor;
  /** The fields that the server makes. They show until it answers, and are not sent. */
  defaults?: NoInfer<(fields: Partial<Row>) => Partial<Row>>;
  /** Resolves a conflict without asking the user, if it gives a choice. */
  onConflict?: NoInfer<
    (conflict: Omit<Conflict<Row>, "resolve">) => Choice<Row> | undefined | void
  >;
  /** For each field that holds another row's id, or a list of ids: that row's table. */
  refs?: NoInfer<{ readonly [Field in keyof Row]?: RefOptions<TableName> }>;
  /** The fields that only the server writes. */
  readOnly?: NoInfer<readonly (FieldOf<Row> | Mistake<"no field of the row">)[]>;
  /** For each field in which the server nests rows: their table. */
  embeds?: NoInfer<{
    readonly [Field in keyof Row]?: EmbedOptions<TableName, NestedIn<Row[Field]>>;
  }>;
  /** For a field that both users have changed: gives the merged value, or `undefined` for a conflict. */
  merge?: NoInfer<{ readonly [Field in keyof Row]?: Merge<Row[Field]> }>;
  /** What the server can do to a row. Each gives the fields to show meanwhile. */
  commands?: NoInfer<Readonly<Record<string, (row: Row, input: never) => Partial<Row>>>>;
  cache?: CacheOptions;
}

/** `& Tables` keeps the literal types, but lets unknown names through. This stops those. */
type OnlyKeys<Given, Known, What extends string> = {
  [Key in keyof Given]: Key extends Known ? unknown : Mistake<`${Key & string} is no ${What}`>;
};

/** The compiler shows this type's text. A bare text would be lost in an intersection with the given value. */
type Mistake<Text extends string> = { readonly mistake: Text };

export type CheckedTables<Rows, Tables> = {
  [Name in keyof Tables & keyof Rows]: OnlyKeys<
    Tables[Name],
    keyof TableOptions<unknown>,
    "option of a table"
  > & {
    [Option in keyof Tables[Name] & ("refs" | "embeds" | "merge")]: OnlyKeys<
      Tables[Name][Option],
      keyof Rows[Name],
      `field of ${Name & string}`
    >;
  };
};

/** The fields that are never sent. */
type ReadOnlyIn<Options> =
  | (Options extends { readOnly: readonly (infer Field extends string)[] } ? Field : never)
  | (Options extends { embeds: infer Embeds } ? keyof Embeds : never);

/** The fields that `create` may leave out. */
type ServerMade<Options> =
  | "id"
  | "version"
  | ReadOnlyIn<Options>
  | (Options extends { defaults: (fields: never) => infer Made } ? keyof Made : never);

/** A field that the server fills in belongs in the table's `readOnly` or `defaults`. */
type FieldsUnlessReadOnlyOrInDefaults<Row, Options> = Omit<Row, ServerMade<Options>> &
  Partial<Omit<Row, ReadOnlyIn<Options>>>;

type Editable<Row, Options> = [ReadOnlyIn<Options>] extends [never]
  ? Row
  : Omit<Row, ReadOnlyIn<Options>>;

/** One field of one row. A view that reads a member follows only that field. */
export interface Field<Value> {
  /** What the user has entered, even if the server has refused it. */
  readonly value: Value | undefined;
  /** Why the server has refused it. */
  readonly error: string | undefined;
  /** Whether an edit of it waits. */
  readonly pending: boolean;
  readonly set: (value: Value) => EditHandle;
}

export interface ListEntry<Row> extends Entry<Row[]> {
  /** The number of rows on all pages, if that is known. */
  readonly count: number | undefined;
  readonly hasMore: boolean;
}

type InputOf<Command> = Command extends (row: never, ...input: infer Input) => unknown
  ? Input
  : never;
type CommandsIn<Options> = Options extends { commands: infer Commands } ? Commands : never;

interface TableCalls<Row, Options> {
  /** Adds a row. It has a temporary id, unless `fields` has the key. */
  readonly create: (
    fields: FieldsUnlessReadOnlyOrInDefaults<Row, Options>,
  ) => EditHandle<IdOf<Row>>;
  /** Saves the fields that differ from the row on screen, or from `base`. */
  readonly update: (
    id: IdOf<Row>,
    fields: Partial<Editable<Row, Options>> | Immutable<Partial<Editable<Row, Options>>>,
    options?: { delay?: number; base?: Immutable<Partial<Row>> },
  ) => EditHandle<IdOf<Row>>;
  readonly remove: (id: IdOf<Row>, options?: { delay?: number }) => EditHandle<IdOf<Row>>;
  /** One field of a row, for `bind`. It is saved `delay` milliseconds after the last keystroke, 400 by default. */
  readonly field: <Name extends Exclude<FieldOf<Editable<Row, Options>>, "id">>(
    id: IdOf<Row>,
    name: Name,
    options?: { delay?: number },
  ) => Field<Row[Name & keyof Row]>;
  readonly list: (query?: ListQuery<Row>) => ListEntry<Row>;
  /** With no id, it loads nothing. */
  readonly get: (id: IdOf<Row> | `${IdOf<Row>}` | null | undefined) => Entry<Row>;
  /** Has the server carry out one of the table's `commands`. */
  readonly run: <Name extends keyof CommandsIn<Options>>(
    id: IdOf<Row>,
    name: Name,
    ...input: InputOf<CommandsIn<Options>[Name]>
  ) => EditHandle<IdOf<Row>>;
}

/** The calls that each function of a server gives its table. */
interface CallsOfFunction {
  create: "create";
  update: "update" | "field";
  remove: "remove";
  list: "list";
  read: "get";
}

export type TableOf<Row, Options> = Options extends { server: infer Functions }
  ? Pick<
      TableCalls<Row, Options>,
      | CallsOfFunction[keyof Functions & keyof CallsOfFunction]
      | (Options extends { commands: object } ? "run" : never)
    > & {
      /** The table's collection, for `receive`, `forget` and `rows(id)`. */
      readonly rows: Collection<Row>;
    }
  : never;
