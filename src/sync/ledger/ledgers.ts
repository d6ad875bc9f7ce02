/** Keeps the ledger of each row that this user has written to, and the newest copy of each row from the server. */
import { PAGE_START, type Run, type Tree, has, now, uuidOf } from "../../extension.js";
import { type Arrival, type Row, compareVersions } from "../../query/for-sync.js";
import type { Table } from "../describe/table.js";
import { fieldsNotIn, filterFields, isSameValue } from "../values.js";
import {
  type Ledger,
  type News,
  type Write,
  type WriteChange,
  isEcho,
  withNews,
  withWrites,
} from "./ledger.js";

/** Where ledgers are shared with other tabs and later pages. Each goes by its row's name. */
export interface LedgerStorage {
  readAll(): [string, Ledger][];
  read(name: string): Ledger;
  write(name: string, ledger: Ledger): void;
  delete(name: string): void;
  clear(): void;
  close(): void;
}

export interface LedgerHost {
  onShared(name: string, ledger: Ledger): void;
  /** Whether an edit of the row waits. */
  isWaiting(name: string): boolean;
  report(error: Error): void;
}

/** How many rows are remembered while no edit waits. */
const MAX_ROWS = 200;
const NO_WRITES: Ledger = [];

export class Ledgers {
  /** The one that was written last comes last. */
  readonly #byName = new Map<string, Ledger>();
  /** With versions: each row as one version had it. The confirmed row may mix several. */
  readonly #copies = new WeakMap<Row, Tree>();
  /**
   * With no versions: the values of others that came during a write to the same field. The confirmed
   * row lacks them, so each stays here until a later copy has that field.
   */
  readonly #heard = new WeakMap<Row, Tree>();
  #storage?: LedgerStorage;
  #isClosed = false;

  open(storage: LedgerStorage): void {
    this.#storage = storage;
    for (const [name, ledger] of storage.readAll()) this.onShared(name, ledger);
  }

  onShared(name: string, ledger: Ledger): void {
    if (ledger.length) this.#keep(name, withWrites(this.#byName.get(name) ?? NO_WRITES, ledger));
  }

  of(table: Table, id: unknown): Ledger {
    return this.#byName.get(table.nameOf(id)) ?? NO_WRITES;
  }

  /** Takes in what a tab has stored whose message has not come, such as one of an older release. */
  catchUp(table: Table, id: unknown): void {
    const name = table.nameOf(id);
    if (this.#storage) this.onShared(name, this.#storage.read(name));
  }

  /** What an action has written to a row, if anything. */
  writeOf(table: Table, id: unknown, run: Run): Write | undefined {
    return this.of(table, id).find(({ uuid }) => uuid === uuidOf(run));
  }

  /** Notes an action's write, or changes what is noted of it. */
  record(table: Table, id: unknown, run: Run, change: WriteChange): void {
    const name = table.nameOf(id);
    const writes = this.of(table, id);
    const earlier = this.writeOf(table, id, run);
    const hasLeft = !!earlier || change.state !== "withdrawn";
    const write: Write = {
      uuid: uuidOf(run),
      entered: {},
      before: {},
      own: {},
      ...earlier,
      ...change,
      at: now(writes.at(-1)?.at),
      revision: hasLeft ? (earlier?.revision ?? 0) + 1 : 0,
    };
    const ledger = withWrites(writes, [write]);
    if (hasLeft) this.#share(name, ledger);
    else this.#keep(name, ledger);
  }

  forget(table: Table, id: unknown): void {
    this.#byName.delete(table.nameOf(id));
    this.#storage?.delete(table.nameOf(id));
  }

  /** Takes in a copy that a load or a push has brought, before the collection sets any field aside. */
  onCopy(table: Table, row: Row, copy: Tree, { requestedAt, isPush }: Arrival): void {
    // A stored cache holds confirmed rows, which are mixed already.
    if (requestedAt < PAGE_START) return;
    if (table.versionField) this.#noteVersion(table, row, copy);
    if (!row.edits && !this.#byName.size) return;

    const news = {
      copy,
      version: table.versionOf(copy),
      requestedAt: isPush ? undefined : requestedAt,
    };
    const ledger = this.of(table, row.key);
    const heard = this.#heard.get(row);
    if ((row.edits || heard) && !table.versionField) {
      const byOthers = filterFields(copy, (field) => !isEcho(ledger, field, news));
      const setAside = filterFields(byOthers, (field) => row.isBeingWritten(requestedAt, field));
      this.#heard.set(row, { ...fieldsNotIn(heard ?? {}, byOthers), ...setAside });
    }
    this.#noteNews(table, row.key, news);
  }

  /** Takes in the server's own word on a row: the answer to a read, or the row after a write. */
  onAnswer(table: Table, id: unknown, copy: Tree | undefined, requestedAt: number): void {
    const row = table.rowTable.find(id);
    if (row) this.#copies.delete(row);
    if (!copy) return;
    if (row && table.versionField) this.#noteVersion(table, row, copy);
    this.#noteNews(table, id, { copy, version: table.versionOf(copy), requestedAt });
  }

  /** A conflict has shown these values to the user, or a save has replaced them. */
  forgetHeard(table: Table, id: unknown, values: Tree): void {
    const row = table.rowTable.find(id);
    const heard = row && this.#heard.get(row);
    const isOther = (field: string, value: unknown): boolean => !isSameValue(value, values[field]);
    if (heard) this.#heard.set(row, filterFields(heard, isOther));
  }

  /** The newest copy from the server that this page knows. With versions it may lack fields. */
  copyOf(table: Table, id: unknown): Tree | undefined {
    const row = table.rowTable.find(id);
    if (!row) return undefined;
    if (table.versionField) return this.#copies.get(row);
    return row.confirmed ? { ...row.confirmed, ...this.#heard.get(row) } : undefined;
  }

  /** Forgets all but the rows that were written last. Call it only when no edit waits. */
  prune(): void {
    for (const name of this.#byName.keys()) {
      if (this.#byName.size <= MAX_ROWS) return;
      this.#byName.delete(name);
    }
  }

  /** Nothing is noted from now on. With `isEnd`, what is stored goes too. */
  close({ isEnd }: { isEnd: boolean }): void {
    this.#isClosed = true;
    this.#byName.clear();
    if (isEnd) this.#storage?.clear();
    this.#storage?.close();
  }

  #noteNews(table: Table, id: unknown, news: News): void {
    const ledger = this.of(table, id);
    const changed = ledger.length ? withNews(ledger, news) : ledger;
    if (changed !== ledger) this.#share(table.nameOf(id), changed);
  }

  /** Copies of different versions are never mixed, since a push or a list may lack fields. */
  #noteVersion(table: Table, row: Row, copy: Tree): void {
    if (!has(copy, table.versionField)) return;
    const known = row.confirmed === null ? undefined : this.#copies.get(row);
    const order = compareVersions(table.versionOf(copy), table.versionOf(known));
    if (order !== "older") this.#copies.set(row, order === "same" ? { ...known, ...copy } : copy);
  }

  #keep(name: string, ledger: Ledger): void {
    if (this.#isClosed) return;
    this.#byName.delete(name);
    this.#byName.set(name, ledger);
  }

  #share(name: string, ledger: Ledger): void {
    this.#keep(name, ledger);
    if (!this.#isClosed) this.#storage?.write(name, ledger);
  }
}
