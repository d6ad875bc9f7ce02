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
import { realId } from "../ids/index.js";
import { copyFields } from "./copy-fields.js";
import type { Id } from "./edit.js";
import type { ChangeOptions } from "./editor.js";
import { sessionOfDb } from "./for-status.js";
import { Session } from "./session.js";
import { Table } from "./table.js";
import type {
  Conflict,
  Db,
  EditHandle,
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
  tables: TablesOptions<Rows> & Tables,
  options: SyncOptions<M> = {},
): Db<Rows, Tables, M> {
  checkOptions(tables, options);
  const entries = Object.entries(tables as Record<string, TableOptions<Tree>>);
  const all = entries.map(([name, table]) => new Table(name, table));
  const taken = all.find(({ name }) => name in Database.prototype || MEMBERS.includes(name));
  if (taken)
    throw new TypeError(`sync: a table cannot be named "${taken.name}", as db has that member.`);
  if (new Set(all.map(({ rowTable }) => rowTable)).size < all.length) {
    throw new TypeError("sync: each table needs a collection of its own.");
  }
  const session = new Session(all, options as unknown as SyncOptions<Module>);
  const calls = all.map((table) => [table.name, tableCalls(session, table)]);
  return Object.assign(new Database(session), Object.fromEntries(calls));
}

function checkOptions(tables: unknown, options: object): void {
  const { storage, transient, timeout } = options as SyncOptions<Module>;
  if (!isObject(tables)) throw new TypeError("sync takes an object of tables.");
  if (storage !== undefined && !storage?.open) {
    throw new TypeError("sync: storage is what offline({ key, version }) gives.");
  }
  if (transient !== undefined && typeof transient !== "function") {
    throw new TypeError("sync: transient is a function of the error.");
  }
  if (timeout !== undefined) checkDuration("sync's timeout", timeout);
  if (DEV) warnOfUnknown("sync", options, "storage timeout transient model controller");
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
    return this.#read(() => this.#session.lists.waiting, NONE);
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

  readonly undo = (): void => this.#session.reverse("undo", () => this.#session.history.undo());
  readonly redo = (): void => this.#session.reverse("redo", () => this.#session.history.redo());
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

function tableCalls(session: Session, table: Table): object {
  /** Returns the call's name, if the server can make this kind of edit. */
  const checkedName = (kind: "create" | "update" | "remove"): string => {
    const name = `${table.name}.${kind}`;
    if (!table.server[kind]) throw new TypeError(`sync: ${name} needs a server with ${kind}.`);
    return name;
  };
  const readOptions = (name: string, options: unknown = {}): ChangeOptions => {
    if (!isObject(options)) {
      throw new TypeError(
        `sync: ${name} takes options such as { delay: 400 }, and got ${String(options)}.`,
      );
    }
    if (DEV) warnOfUnknown(name, options, "delay base");
    const { delay = 0, base } = options as ChangeOptions;
    checkDuration(`${name}'s delay`, delay);
    return { delay, base: base ? copyFields(`${name}'s base`, base) : undefined };
  };

  function create(fields: unknown): EditHandle {
    const name = checkedName("create");
    const edit = (): EditHandle => session.create(table, copyFields(name, fields));
    return session.call({ name, input: fields }, edit);
  }

  function update(id: Id, fields: unknown, options?: ChangeOptions): EditHandle {
    const name = checkedName("update");
    const fieldNames = Object.keys(fields ?? {});
    return session.call({ name, fieldNames, input: [id, fields] }, () => {
      const copy = copyFields(name, fields);
      const key = copy[table.keyField] ?? id;
      if (String(realId(key)) !== String(realId(id))) {
        throw new TypeError(`sync: ${name} cannot change a row's ${table.keyField}.`);
      }
      return session.update(table, id, copy, readOptions(name, options));
    });
  }

  function remove(id: Id, options?: ChangeOptions): EditHandle {
    const name = checkedName("remove");
    const edit = (): EditHandle => session.remove(table, id, readOptions(name, options));
    return session.call({ name, input: id }, edit);
  }

  return { create, update, remove };
}
