/** The public types of `marea/sync`. All of them follow from the collections' rows. */
import type {
  AnyAction,
  Controller,
  Immutable,
  Module,
  Name,
  Outcome,
  Store,
} from "../extension.js";
import type { OutboxStatus } from "../outbox/for-sync.js";
import type { Collection } from "../query/for-sync.js";
import type { Id } from "./edit.js";
import type { SyncStorage } from "./queue.js";

/** The type of a row's `id`. A collection with another key takes any text or number. */
type IdOf<Row> = Row extends { id: infer RowId extends Id } ? RowId : Id;

/** What each function of a server is given. */
export interface ServerRequest<Row> {
  /** A creation has none, unless its fields have the key. */
  readonly id: IdOf<Row>;
  readonly fields: Partial<Row>;
  /** The newest copy from the server with this edit applied, and no later edit. */
  readonly row: Row;
  /** The version that the edit was checked against, if the collection has versions. */
  readonly version: number | undefined;
  /** An idempotency key. It stays the same when the request is repeated. */
  readonly uuid: string;
  readonly signal: AbortSignal;
}

type Saves<Row> = (request: ServerRequest<Row>) => PromiseLike<Partial<Row> | undefined | void>;

export interface Server<Row> {
  create?: (request: ServerRequest<Row>) => PromiseLike<Row>;
  update?: Saves<Row>;
  remove?: (request: ServerRequest<Row>) => PromiseLike<unknown>;
  /** Loads one row. A collection with a `version` needs it. */
  read?: (request: ServerRequest<Row>) => PromiseLike<Row>;
  /** Brings a removed row back with its old id. */
  restore?: Saves<Row>;
  /** For a server with no idempotency keys: finds the row that a creation may have made already. */
  find?: (request: ServerRequest<Row>) => PromiseLike<Row | null | undefined>;
}

/** For the fields in conflict, save the user's values, nothing, or these values. */
export type Choice<Row> = "mine" | "theirs" | Partial<Row>;

export interface Conflict<Row, Name = string> {
  readonly table: Name;
  readonly id: IdOf<Row>;
  /** The fields that both users have changed. */
  readonly fields: readonly (keyof Row & string)[];
  /** The row as the user saw it. */
  readonly base: Row;
  /** All the fields of the edit, or `null` for a removal. */
  readonly mine: Partial<Row> | null;
  /** The row as the server has it. */
  readonly theirs: Row;
  readonly resolve: (choice: Choice<Row>) => EditHandle<IdOf<Row>>;
}

export interface TableOptions<Row> {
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
}

export type TablesOptions<Rows> = { [Name in keyof Rows]: TableOptions<Rows[Name]> } & NoInfer<{
  [Name in keyof Rows]: Name extends keyof DbMembers<Rows, Module>
    ? `A table cannot be named ${Name & string}`
    : Rows[Name] extends { id: number }
      ? { idType: NumberConstructor }
      : Rows[Name] extends { id: string }
        ? { idType?: StringConstructor }
        : unknown;
}>;

export interface NoActions extends Module {
  Model: object;
}

export interface SyncOptions<M extends Module> {
  /** What `offline()` gives. Without it, waiting edits last as long as the page. */
  storage?: SyncStorage;
  /** Which errors are tried again, or wait for `flush()` as a 401 does. By default `isTransient`. */
  transient?: (error: unknown) => boolean | "pause";
  /** After how many milliseconds a request is given up and tried again. 30,000 by default. */
  timeout?: number;
  /** The model and the handlers of your own actions, which are sent in order with the edits. */
  model?: NoInfer<M["Model"]>;
  controller?: Controller<M>;
}

/** What each edit returns. */
export interface EditHandle<RowId = Id> {
  readonly id: RowId;
  /** Resolves when the edit has ended. It never rejects. */
  readonly outcome: Promise<Outcome>;
  /** Reverses this edit's step, even if others have come since. */
  readonly undo: () => void;
}

export type SyncStatus = OutboxStatus | "ended";

interface RowEditSummary<Row, Name> {
  readonly table: Name;
  readonly kind: "create" | "update" | "remove";
  readonly id: IdOf<Row>;
  readonly fields: Partial<Row>;
  readonly action?: undefined;
}

interface ActionSummary {
  readonly kind: "action";
  readonly action: AnyAction;
  readonly table?: undefined;
  readonly id?: undefined;
  readonly fields?: undefined;
}

type AnyRows = Record<string, Record<string, unknown>>;

/** One edit, or one of your own actions. */
export type EditSummary<Rows = AnyRows> =
  { [Name in keyof Rows]: RowEditSummary<Rows[Name], Name> }[keyof Rows] | ActionSummary;

export type WaitingEdit<Rows = AnyRows> = EditSummary<Rows> & {
  /** Whether a request may have left, so that the server may have acted already. */
  readonly isSent: boolean;
  readonly cancel: () => void;
};

export type RefusedEdit<Rows = AnyRows> = EditSummary<Rows> & {
  readonly error: {
    readonly type: Name | undefined;
    readonly message: string;
    readonly data?: unknown;
  };
  /** The edits that were taken back with this creation. `retry` brings them back. */
  readonly dependants: readonly EditSummary<Rows>[];
  /** Sends the edit again, with `fields` in place of those that it had. */
  readonly retry: (fields?: Partial<Rows[keyof Rows]>) => Promise<Outcome>;
  readonly discard: () => void;
};

/** A view that reads a property follows it. */
export interface DbMembers<Rows, M extends Module> {
  readonly status: SyncStatus;
  /** These three lists are oldest first. */
  readonly waiting: readonly WaitingEdit<Rows>[];
  readonly refused: readonly RefusedEdit<Rows>[];
  readonly conflicts: readonly { [Name in keyof Rows]: Conflict<Rows[Name], Name> }[keyof Rows][];
  readonly canUndo: boolean;
  readonly canRedo: boolean;
  readonly undo: () => void;
  readonly redo: () => void;
  /** Makes all the edits of `makeEdits` one step of the history. */
  readonly batch: <T>(makeEdits: () => T) => T;
  /** Resolves when the stored data is on screen, with the waiting edits on top. */
  readonly ready: Promise<void>;
  /** Sends now: also after a 401, and before a delay has passed. */
  readonly flush: () => void;
  /** For signing out: forgets all edits and data, in memory and in storage, in every tab. */
  readonly end: () => Promise<void>;
  /** Stops, as if the tab were closed. */
  readonly detach: () => void;
  readonly store: Store<M>;
  readonly dispatch: Store<M>["dispatch"];
}

/** The fields that `create` may leave out. */
type ServerMade<Options> =
  | "id"
  | "version"
  | (Options extends { defaults: (fields: never) => infer Made } ? keyof Made : never);

type NewRow<Row, Options> = Omit<Row, ServerMade<Options>> & Partial<Row>;

interface TableCalls<Row, Options> {
  /** Adds a row. It has a temporary id, unless `fields` has the key. */
  readonly create: (fields: NewRow<Row, Options>) => EditHandle<IdOf<Row>>;
  /** Saves the fields that differ from the row on screen, or from `base`. */
  readonly update: (
    id: IdOf<Row>,
    fields: Partial<Row> | Immutable<Partial<Row>>,
    options?: { delay?: number; base?: Immutable<Partial<Row>> },
  ) => EditHandle<IdOf<Row>>;
  readonly remove: (id: IdOf<Row>, options?: { delay?: number }) => EditHandle<IdOf<Row>>;
}

/** A table has the calls that its server has functions for. */
type TableOf<Row, Options> = Options extends { server: infer Functions }
  ? Pick<TableCalls<Row, Options>, keyof Functions & keyof TableCalls<Row, Options>>
  : never;

export type Db<Rows, Tables, M extends Module> = DbMembers<Rows, M> & {
  readonly [Name in keyof Rows & keyof Tables]: TableOf<Rows[Name], Tables[Name]>;
};
