/** The public types of `sync()` and its `db`. */
import type { AnyAction, Controller, Module, Name, Outcome, Store } from "../../extension.js";
import type { OutboxStatus } from "../../network/sender.js";
import type { SyncStorage } from "../send/queue.js";
import type { IdOf } from "./server.js";
import type { Conflict, TableOf, TableOptions } from "./tables.js";

export type TablesOptions<Rows> = {
  [Name in keyof Rows]: TableOptions<Rows[Name], keyof Rows>;
} & NoInfer<{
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
  /** How many edits may be sent at once. Those that depend on each other keep their order. 1 by default. */
  parallel?: number;
  /** With `false`, leaving the page asks no question while an edit waits that is not stored. */
  warnOnLeave?: boolean;
  /** The model and the handlers of your own actions, which are sent in order with the edits. */
  model?: NoInfer<M["Model"]>;
  controller?: Controller<M>;
}

export type SyncStatus = OutboxStatus | "ended";

interface RowEditSummary<Row, Name> {
  readonly table: Name;
  readonly kind: "create" | "update" | "remove";
  readonly id: IdOf<Row>;
  readonly fields: Partial<Row>;
  readonly action?: undefined;
}

interface CommandSummary<Row, Name, Command> extends Omit<RowEditSummary<Row, Name>, "kind"> {
  readonly kind: "command";
  readonly name: Command;
}

/** For each table that has commands, what one of them looks like in a list. */
type CommandSummaries<Rows, Tables> = {
  [Name in keyof Rows & keyof Tables]: Tables[Name] extends { commands: infer Commands }
    ? CommandSummary<Rows[Name], Name, keyof Commands>
    : never;
}[keyof Rows & keyof Tables];

interface ActionSummary {
  readonly kind: "action";
  readonly action: AnyAction;
  readonly table?: undefined;
  readonly id?: undefined;
  readonly fields?: undefined;
}

type AnyRows = Record<string, Record<string, unknown>>;

/** One edit, or one of your own actions. */
export type EditSummary<Rows = AnyRows, Commands = never> =
  { [Name in keyof Rows]: RowEditSummary<Rows[Name], Name> }[keyof Rows] | Commands | ActionSummary;

/** A command of any table. */
export type AnyCommand = CommandSummary<Record<string, unknown>, string, string>;

export type WaitingEdit<Rows = AnyRows, Commands = never> = EditSummary<Rows, Commands> & {
  /** The last failure that is being retried, if any. */
  readonly error?: unknown;
  /** Whether a request may have left, so that the server may have acted already. */
  readonly isSent: boolean;
  readonly cancel: () => void;
};

export type RefusedEdit<Rows = AnyRows, Commands = never> = EditSummary<Rows, Commands> & {
  readonly error: {
    readonly type: Name | undefined;
    readonly message: string;
    readonly data?: unknown;
    /** The server's messages for each field that it names. */
    readonly fields: Readonly<Record<string, readonly string[]>>;
  };
  /** The edits that were taken back with this creation. `retry` brings them back. */
  readonly dependants: readonly EditSummary<Rows, Commands>[];
  /** Sends the edit again, with `fields` in place of those that it had. */
  readonly retry: (fields?: Partial<Rows[keyof Rows]>) => Promise<Outcome>;
  readonly discard: () => void;
};

/** A view that reads a property follows it. */
export interface DbMembers<Rows, M extends Module, Commands = never> {
  readonly status: SyncStatus;
  /** These three lists are oldest first. */
  readonly waiting: readonly WaitingEdit<Rows, Commands>[];
  readonly refused: readonly RefusedEdit<Rows, Commands>[];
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

export type Db<Rows, Tables, M extends Module> = DbMembers<
  Rows,
  M,
  CommandSummaries<Rows, Tables>
> & {
  readonly [Name in keyof Rows & keyof Tables]: TableOf<Rows[Name], Tables[Name]>;
};
