import type { Query, QueryCacheNotifyEvent, QueryClient } from "@tanstack/query-core";
import type { IDBPDatabase } from "idb";
import { LONGEST, idHooks } from "../../extension.js";
import { Database } from "../../storage/database.js";
import { FailureReporter, type Report } from "../../storage/failures.js";
import {
  CACHE_BATCH_MS,
  type StoredCache,
  announceCacheWrite,
  areCacheWritesPaused,
} from "../../storage/stored-caches.js";
import { uncertainQueries } from "../resource/uncertain.js";
import { type StoredEntry, allOfKey, isValidEntry, toStoredEntry } from "./format.js";
import type { EntryStore, LargeEntries } from "./large-entries.js";
import { NewestVersion } from "./newest-version.js";
import { keepInMemory, restore } from "./restore.js";
import { StoreGate } from "./store-gate.js";

const TABLE = "entries";

const CANNOT_STORE = "could not store an entry, which would not show offline";

export interface CacheStorageOptions {
  readonly key: string;
  readonly version: number;
  readonly client: QueryClient;
  readonly maxAge: number;
  readonly include: (query: Query) => unknown;
  readonly report: Report;
  /** Without it, each entry is one record, however large. */
  readonly large?: LargeEntries;
}

/** The stored entries of one key. Each is a record of its own, so tabs do not erase each other's. */
export class CacheStorage implements StoredCache {
  /** The queries that have changed since the last write, and the hashes of those that were removed. */
  readonly #changed = new Set<Query>();
  readonly #removed = new Set<string>();
  /** What is stored of each query, as far as this page knows. */
  #stored = new WeakMap<Query, Pick<StoredEntry, "data" | "updatedAt">>();
  readonly #failures: FailureReporter;
  readonly #newest: NewestVersion;
  #database?: Database;
  #timer?: ReturnType<typeof setTimeout>;
  #writtenAt = -Infinity;
  /** Replaced by each `clear`, which cancels the reads and writes that were asked for before it. */
  #gate = new StoreGate("open");

  constructor(private readonly options: CacheStorageOptions) {
    this.#failures = new FailureReporter(options.report);
    this.#newest = new NewestVersion(options.key, options.version, options.maxAge);
    this.#newest.note();
  }

  /** Restores what is stored, and drops what is of no use. It never rejects. */
  load({ onlyMissing = false } = {}): Promise<void> {
    const { key, version, client, maxAge, report, large } = this.options;
    // What the cache has already may never change again.
    this.#noteAllChanged();
    return this.#attempt("could not be read", async (database, isCancelled) => {
      const { store, done } = database.transaction(TABLE, "readwrite");
      const isFresh = (entry: StoredEntry): boolean =>
        isValidEntry(entry) && Date.now() - entry.updatedAt <= maxAge;
      const { isOutdated } = this.#newest;
      const mayStay = (entry: StoredEntry): boolean =>
        isFresh(entry) && (entry.version === version || isOutdated);
      const [entries, largeEntries = []]: [StoredEntry[], StoredEntry[]?] = await Promise.all([
        store.index("key").getAll(key),
        large?.read(store as EntryStore, mayStay),
      ]);
      const unusable = entries.filter((entry) => !mayStay(entry));
      await Promise.all([...unusable.map(({ hash }) => store.delete([key, hash])), done]);
      if (isCancelled() || !this.#gate.isOpen) return;

      if (!entries.every(isValidEntry)) {
        report("has dropped stored data", "it is corrupt, or in another format");
      }
      // A tab of an older release may have stored a large entry again, as one record.
      const usable = [...entries.filter(isFresh), ...largeEntries].filter(
        (entry) => entry.version === version,
      );
      const newest = new Map(
        usable.sort((a, b) => a.updatedAt - b.updatedAt).map((entry) => [entry.hash, entry]),
      );
      for (const entry of newest.values()) {
        const hasData = client.getQueryCache().get(entry.hash)?.state.data !== undefined;
        if (this.#removed.has(entry.hash) || (onlyMissing && hasData)) continue;
        this.#stored.set(restore(client, entry), entry);
      }
    });
  }

  onCacheEvent(event: QueryCacheNotifyEvent): void {
    const query = event.query as Query;
    if (event.type === "updated") this.#gate.onUpdate(query, event.action);
    if (event.type === "added" || event.type === "updated") this.#noteChange(query);
    if (event.type !== "removed") return;
    this.#changed.delete(query);
    this.#removed.add(query.queryHash);
    this.#flushSoon();
  }

  readonly flush = (): void => {
    const { key, large } = this.options;
    const toStore = [...this.#changed].filter((query) => this.#needsWriting(query));
    const removed = this.#gate.isEnded ? [] : [...this.#removed];
    this.#forgetChanges();
    if ((!toStore.length && !removed.length) || this.#newest.isOutdated) return;

    this.#writtenAt = performance.now();
    announceCacheWrite();
    const writes = toStore.map((query) => ({ query, entry: this.#entryFor(query) }));
    void this.#attempt(CANNOT_STORE, async (database, isCancelled) => {
      if (isCancelled()) return;
      const transaction = database.transaction(TABLE, "readwrite");
      const { store, done } = transaction;
      const deletions = removed.flatMap((hash) => [
        store.delete([key, hash]),
        large?.remove(store as EntryStore, hash),
      ]);
      let readsFirst = !!large && removed.length > 0;
      const puts = writes.map(async ({ query, entry }) => {
        const { hash, data } = entry;
        const writeLarge = large?.writerFor(entry);
        const wasLarge = !writeLarge && large?.has(hash);
        readsFirst ||= !!(writeLarge || wasLarge);
        try {
          if (wasLarge) await large!.remove(store as EntryStore, hash);
          if (writeLarge) await writeLarge(store as EntryStore);
          else await (data === undefined ? store.delete([key, hash]) : store.put(entry));
          this.#stored.set(query, entry);
        } catch (error) {
          // An entry that cannot be cloned does not keep the others out.
          if (!this.#failures.failedToClone(CANNOT_STORE, error, hash)) throw error;
        }
      });
      // Commit now, so that the writes hold even if the page closes in the next moment.
      if (!readsFirst) transaction.commit();
      await Promise.all([...deletions, ...puts, done]);
      this.#failures.recovered();
    });
  };

  /** Removes all the entries of the key. With `isEnd`, nothing is ever stored again. It rejects if some may be left. */
  async clear({ isEnd }: { isEnd: boolean }): Promise<void> {
    const { key, large } = this.options;
    const gate = new StoreGate(isEnd || this.#gate.isEnded ? "ended" : "clearing");
    this.#gate = gate;
    this.#forgetChanges();
    this.#newest.clear();
    if (!globalThis.indexedDB) return;
    const ranges = [key, large?.key ?? []].flat().map(allOfKey);
    const deleteAll = (database: IDBPDatabase) =>
      Promise.all(ranges.map((range) => database.delete(TABLE, range)));
    await this.#connection.use(deleteAll, { isPatient: true });
    gate.onCleared();
  }

  /** An open database may keep a page out of the back/forward cache. The next write opens it again. */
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
      // The database may have been deleted.
      onLoss: () => {
        this.#stored = new WeakMap();
        this.#noteAllChanged();
      },
    }));
  }

  #noteAllChanged(): void {
    for (const query of this.options.client.getQueryCache().getAll()) this.#noteChange(query);
  }

  #noteChange(query: Query): void {
    if (this.#gate.isEnded) return;
    if (this.#isIncluded(query)) keepInMemory(query, Math.min(this.options.maxAge, LONGEST));
    this.#changed.add(query);
    this.#flushSoon();
  }

  #flushSoon(): void {
    // The first change is written at once, since a saved edit has just left the outbox. Once the
    // page is hidden, a longer timer may never fire.
    const isRecent = performance.now() - this.#writtenAt < CACHE_BATCH_MS;
    const flushUnlessPaused = (): void => {
      if (!areCacheWritesPaused()) this.flush();
    };
    this.#timer ??= setTimeout(
      flushUnlessPaused,
      isRecent && !globalThis.document?.hidden ? CACHE_BATCH_MS : 0,
    );
  }

  #forgetChanges(): void {
    this.#changed.clear();
    this.#removed.clear();
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  /** If `include` throws, the entry is left out, since it may be private. */
  #isIncluded(query: Query): boolean {
    try {
      return this.options.include(query) !== false;
    } catch (error) {
      this.#failures.failed("has an include function that threw", error);
      return false;
    }
  }

  /** An entry with no data is deleted. So is one that is stored and should not be. */
  #entryFor(query: Query): StoredEntry {
    const entry = toStoredEntry(query, this.options.key, this.options.version);
    const isStandIn = !query.state.dataUpdateCount;
    return isStandIn || !this.#isIncluded(query) ? { ...entry, data: undefined } : entry;
  }

  #needsWriting(query: Query): boolean {
    const { data, updatedAt } = this.#entryFor(query);
    const stored = this.#stored.get(query);
    const isStored =
      data === stored?.data && (data === undefined || updatedAt === stored!.updatedAt);
    if (isStored || !this.#gate.allows(query)) return false;
    return !uncertainQueries.has(query) && !idHooks?.holdsTempId(query.queryKey);
  }

  /** Runs some work on the database, and reports a failure instead of throwing it. */
  async #attempt(
    what: string,
    work: (database: IDBPDatabase, isCancelled: () => boolean) => Promise<void>,
  ): Promise<void> {
    const gate = this.#gate;
    try {
      await this.#connection.use((database) => work(database, () => gate !== this.#gate));
    } catch (error) {
      this.#failures.failed(what, error);
    }
  }
}
