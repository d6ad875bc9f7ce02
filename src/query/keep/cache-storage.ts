import type { Query, QueryClient } from "@tanstack/query-core";
import type { IDBPDatabase } from "idb";
import { LONGEST, idHooks } from "../../extension.js";
import { Database } from "../../storage/database.js";
import { FailureReporter, type Report } from "../../storage/failures.js";
import { uncertainQueries } from "../resource/uncertain.js";
import { type StoredEntry, isValidEntry, toStoredEntry } from "./format.js";
import { restore } from "./restore.js";

const TABLE = "entries";
/** How long a change may wait for others to be written with it. */
const BATCH_MS = 100;

export interface CacheStorageOptions {
  readonly key: string;
  readonly version: number;
  readonly client: QueryClient;
  readonly maxAge: number;
  readonly report: Report;
}

/** The stored entries of one key. Each is a record of its own, so tabs do not erase each other's. */
export class CacheStorage {
  readonly #changed = new Set<Query>();
  /** What is stored of each query, as far as this page knows. */
  readonly #stored = new WeakMap<Query, Pick<StoredEntry, "data" | "updatedAt">>();
  #database?: Database;
  #timer?: ReturnType<typeof setTimeout>;
  readonly #failures: FailureReporter;
  /**
   * Goes up with each `clear`, which cancels the reads and writes that were asked for before it.
   */
  #clearCount = 0;

  constructor(private readonly options: CacheStorageOptions) {
    this.#failures = new FailureReporter(options.report);
  }

  /** Restores what is stored, and drops what is of no use. It never rejects. */
  load(): Promise<void> {
    const { key, version, client, maxAge, report } = this.options;
    // What the cache has already may never change again.
    for (const query of client.getQueryCache().getAll()) this.note(query);
    return this.#attempt("could not be read", async (database, isVoid) => {
      const { store, done } = database.transaction(TABLE, "readwrite");
      const all: StoredEntry[] = await store.index("key").getAll(key);
      const isUsable = (entry: StoredEntry): boolean =>
        isValidEntry(entry) && entry.version === version && Date.now() - entry.updatedAt <= maxAge;
      await Promise.all([
        ...all.map((entry) => isUsable(entry) || store.delete([key, entry.hash])),
        done,
      ]);
      if (isVoid()) return;

      if (!all.every(isValidEntry))
        report("has dropped stored data", "it is corrupt, or in another format");
      for (const entry of all.filter(isUsable)) {
        restore(client, entry, Math.min(maxAge, LONGEST));
        this.#stored.set(client.getQueryCache().get(entry.hash) as Query, entry);
      }
    });
  }

  note(query: Query): void {
    this.#changed.add(query);
    // Once the page is hidden, a timer may never fire.
    this.#timer ??= setTimeout(this.flush, globalThis.document?.hidden ? 0 : BATCH_MS);
  }

  readonly flush = (): void => {
    const { key, version } = this.options;
    const changed = [...this.#changed].filter((query) => this.#isWorthStoring(query));
    this.#forgetChanges();
    if (!changed.length) return;

    const records = changed.map((query) => toStoredEntry(query, key, version));
    void this.#attempt(
      "could not store an entry, which would not show offline",
      async (database, isVoid) => {
        if (isVoid()) return;
        const transaction = database.transaction(TABLE, "readwrite");
        const { store, done } = transaction;
        // Each write is its own promise, so an entry that cannot be cloned does not stop the
        // others.
        const writes = records.map(async (entry, i) => {
          await (entry.data === undefined ? store.delete([key, entry.hash]) : store.put(entry));
          this.#stored.set(changed[i]!, entry);
        });
        transaction.commit();
        await Promise.all([...writes, done]);
      },
    );
  };

  /** Removes all the entries of the key. It rejects if some may be left. */
  async clear(): Promise<void> {
    const { key } = this.options;
    this.#clearCount++;
    this.#forgetChanges();
    if (!globalThis.indexedDB) return;
    await this.#connection.use(
      (database) => database.delete(TABLE, IDBKeyRange.bound([key], [key, []])),
      { isPatient: true },
    );
  }

  /**
   * An open database may keep a page out of the back/forward cache. The next write opens it again.
   */
  close(): void {
    this.flush();
    void this.#database?.close();
    this.#database = undefined;
  }

  get #connection(): Database {
    return (this.#database ??= new Database({
      name: "marea-cache",
      create: (database) =>
        database.createObjectStore(TABLE, { keyPath: ["key", "hash"] }).createIndex("key", "key"),
    }));
  }

  #forgetChanges(): void {
    this.#changed.clear();
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #isWorthStoring(query: Query): boolean {
    const { data, dataUpdatedAt } = query.state;
    const stored = this.#stored.get(query);
    if (data === stored?.data && (data === undefined || dataUpdatedAt === stored!.updatedAt))
      return false;
    // The next page would put the waiting edits on data that may hold them already.
    return !uncertainQueries.has(query) && !idHooks?.holdsTempId(query.queryKey);
  }

  /** Runs some work on the database, and reports a failure instead of throwing it. */
  async #attempt(
    what: string,
    work: (database: IDBPDatabase, isVoid: () => boolean) => Promise<void>,
  ): Promise<void> {
    const era = this.#clearCount;
    try {
      await this.#connection.use((database) => work(database, () => era !== this.#clearCount));
    } catch (error) {
      this.#failures.failed(what, error);
    }
  }
}
