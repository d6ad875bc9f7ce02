/** The public face of a session: `db`, and its tables. */
import {
  DEV,
  type Module,
  type Store,
  type Tree,
  checkDuration,
  isObject,
  runningView,
  tracked,
  warnOfUnknown,
} from "../extension.js";
import { describeTables } from "./describe/describe.js";
import { sessionOfDb } from "./for-status.js";
import { Session } from "./session.js";
import { tableApi } from "./table-api.js";
import type {
  CheckedTables,
  Conflict,
  Db,
  NoActions,
  RefusedEdit,
  SyncOptions,
  SyncStatus,
  TableOptions,
  TablesOptions,
  WaitingEdit,
} from "./types.js";

const NONE: never[] = [];

/**
 * Gives each collection `create`, `update` and `remove`. An edit shows at once, is sent in order,
 * can be undone, and never overwrites a change that the user has not seen.
 *
 * @example
 * const db = sync({ issues: { rows: issues, server: rest("/issues"), idType: Number } });
 * const { id } = db.issues.create({ title: "Fix the roof" });
 * db.issues.update(id, { title: "Fix the old roof" }, { delay: 400 });
 */
export function sync<Rows, Tables, M extends Module = NoActions>(
  tables: TablesOptions<Rows> & Tables & NoInfer<CheckedTables<Rows, Tables>>,
  options: SyncOptions<M> = {},
): Db<Rows, Tables, M> {
  checkOptions(tables, options);
  const taken = Object.keys(tables).find(
    (name) => name in Database.prototype || MEMBERS.includes(name),
  );
  if (taken)
    throw new TypeError(`sync: a table cannot be named "${taken}", as db has that member.`);

  const all = describeTables(tables as Record<string, TableOptions<Tree>>);
  const session = new Session(all, options as unknown as SyncOptions<Module>);
  const calls = all.map((table) => [table.name, tableApi(session, table, options.storage?.client)]);
  return Object.assign(new Database(session), Object.fromEntries(calls));
}

function checkOptions(tables: unknown, options: object): void {
  const { storage, transient, timeout, parallel = 1 } = options as SyncOptions<Module>;
  if (!isObject(tables)) throw new TypeError("sync takes an object of tables.");
  if (storage !== undefined && !storage?.open) {
    throw new TypeError("sync: storage is what offline({ key, version }) gives.");
  }
  if (transient !== undefined && typeof transient !== "function") {
    throw new TypeError("sync: transient is a function of the error.");
  }
  if (timeout !== undefined) checkDuration("sync's timeout", timeout);
  if (!Number.isInteger(parallel) || parallel < 1) {
    throw new TypeError(
      `sync: parallel is a whole number from 1, and not ${JSON.stringify(parallel)}.`,
    );
  }
  if (DEV)
    warnOfUnknown(
      "sync",
      options,
      "storage timeout transient parallel warnOnLeave model controller",
    );
}

/** The members of `Database` that are not on its prototype. */
const MEMBERS = ["store", "ready", "dispatch", "undo", "redo", "batch", "flush", "end", "detach"];

/** `db` without its tables. Its functions can be passed as listeners. */
class Database {
  readonly #session: Session;
  readonly store: Store;
  readonly ready: Promise<void>;

  constructor(session: Session) {
    this.#session = session;
    this.store = session.store;
    this.ready = session.queue.ready;
    sessionOfDb.set(this, session);
  }

  get status(): SyncStatus {
    const session = this.#session;
    return this.#read(() => (session.state === "ended" ? "ended" : session.queue.status), "idle");
  }

  get waiting(): readonly WaitingEdit[] {
    return this.#read(() => this.#session.waiting.list, NONE);
  }

  get refused(): readonly RefusedEdit[] {
    return this.#read(() => this.#session.lists.refused, NONE);
  }

  get conflicts(): readonly Conflict<Tree>[] {
    return this.#read(() => this.#session.lists.conflicts, NONE);
  }

  get canUndo(): boolean {
    const { history } = this.#session;
    return tracked(history.changes, () => history.canUndo);
  }

  get canRedo(): boolean {
    const { history } = this.#session;
    return tracked(history.changes, () => history.canRedo);
  }

  readonly dispatch: Store["dispatch"] = (action, options) => {
    this.#session.checkIsOpen("dispatch");
    return this.store.dispatch(action, options);
  };

  readonly undo = (): void =>
    this.#session.edits.reverse("undo", () => this.#session.history.undo());
  readonly redo = (): void =>
    this.#session.edits.reverse("redo", () => this.#session.history.redo());
  readonly batch = <T>(makeEdits: () => T): T => this.#session.history.batch(makeEdits);
  readonly flush = (): void => this.#session.flush();
  readonly end = (): Promise<void> => this.#session.end();
  readonly detach = (): void => this.#session.detach();

  /** A server has no edits, so an element that hydrates must render `onServer` too. */
  #read<T>(value: () => T, onServer: T): T {
    return tracked(this.#session.queue.changes, () =>
      runningView.firstRender ? onServer : value(),
    );
  }
}
