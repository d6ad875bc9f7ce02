/** The public types of a table's server. */
import type { Id } from "../edit/edit.js";

/** The type of a row's `id`. A collection with another key takes any text or number. */
export type IdOf<Row> = Row extends { id: infer RowId extends Id } ? RowId : Id;

export type FieldOf<Row> = keyof Row & string;

export type RequestKind = "list" | "read" | "create" | "update" | "remove" | "command";

/** What a request says of its table. */
export interface TableOutline {
  readonly name: string;
  /** For each field that holds another row's id: the name of that row's table. */
  readonly refs: Readonly<Record<string, string>>;
  /** The fields that are never sent. */
  readonly readOnly: readonly string[];
}

/** What each function of a server is given, apart from `list`. It is plain data, so a copy of it works as well. */
export interface ServerRequest<Row, Version = number> {
  readonly kind?: Exclude<RequestKind, "list">;
  /** A creation has none, unless its fields have the key. */
  readonly id: IdOf<Row>;
  readonly fields: Partial<Row>;
  /** The copy from the server that the edit was compared with. */
  readonly base?: Row;
  /** That copy with this edit applied, and no later edit. */
  readonly row: Row;
  /** The version that the edit was checked against, if the collection has versions. A read has none. */
  readonly version: Version | undefined;
  /** An idempotency key. It stays the same when the request is repeated. */
  readonly uuid: string;
  readonly signal: AbortSignal;
  readonly table?: TableOutline;
  /** The collection's `key` and `version`. */
  readonly keyField?: string;
  readonly versionField?: string;
  /** For a command. */
  readonly name?: string;
  readonly input?: unknown;
}

/** A field, or `"-field"` for descending, or a list of those. */
export type Order<Row> =
  FieldOf<Row> | `-${FieldOf<Row>}` | readonly (FieldOf<Row> | `-${FieldOf<Row>}`)[];

/** For each field, the value that it must have, or that its list must include. */
export type Where<Row> = {
  readonly [Field in keyof Row]?:
    (Row[Field] extends readonly (infer Item)[] ? Item : Row[Field]) | undefined;
};

export interface ListQuery<Row> {
  readonly where?: Where<Row>;
  readonly order?: Order<Row>;
  /** From 1. Without it, every page is loaded. */
  readonly page?: number;
  readonly size?: number;
  /** What only the server understands, such as a search. */
  readonly params?: Readonly<Record<string, unknown>>;
}

export interface ListRequest<Row> {
  readonly kind: "list";
  readonly where: Where<Row>;
  readonly order: Order<Row> | undefined;
  readonly page: number;
  readonly size: number | undefined;
  readonly params: Readonly<Record<string, unknown>>;
  readonly signal: AbortSignal;
  readonly table: TableOutline;
  readonly keyField: string;
}

/** One page, or all the rows, which Marea then filters, sorts and pages itself. */
export type ListAnswer<Row> =
  | readonly Row[]
  | { readonly rows: readonly Row[]; readonly count?: number; readonly hasMore?: boolean };

type Saves<Row> = (request: ServerRequest<Row>) => PromiseLike<Partial<Row> | undefined | void>;

export interface Server<Row> {
  create?: (request: ServerRequest<Row>) => PromiseLike<Row>;
  update?: Saves<Row>;
  remove?: (request: ServerRequest<Row>) => PromiseLike<unknown>;
  /** Loads one row. A collection with a `version` needs it. */
  read?: (request: ServerRequest<Row>) => PromiseLike<Row>;
  list?: (request: ListRequest<Row>) => PromiseLike<ListAnswer<Row>>;
  /** Carries out one of the table's `commands`. It may answer with the row. */
  command?: Saves<Row>;
  /** Brings a removed row back with its old id. */
  restore?: Saves<Row>;
  /** For a server with no idempotency keys: finds the row that a creation may have made already. */
  find?: (request: ServerRequest<Row>) => PromiseLike<Row | null | undefined>;
  /** For a server that checks no versions and knows no idempotency keys: Marea looks before each write. */
  readFirst?: boolean;
}
