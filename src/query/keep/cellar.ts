import type { Query, QueryClient } from "@tanstack/query-core";
import type { IDBPDatabase } from "idb";
import { seams } from "../../action/seams.js";
import { Database } from "../../persist/database.js";
import { LONGEST } from "../../use/duration.js";
import { doubtful } from "../resource/doubtful.js";
import { type Kept, isWhole, toKept } from "./format.js";
import { restore } from "./restore.js";

const TABLE = "entries";
/** How long a change may wait for others to be written with it. */
const BATCH_MS = 100;

export interface CellarOptions {
  readonly key: string;
  readonly version: number;
  readonly client: QueryClient;
  readonly maxAge: number;
  report(what: string, cause: unknown): void;
}

/** The stored entries of one key. Each is a record of its own, so tabs do not erase each other's. */
export class Cellar {
  readonly #due = new Set<Query>();
  /** What is stored of each query, as far as this page knows. */
  readonly #stored = new WeakMap<Query, Pick<Kept, "data" | "updatedAt">>();
  #database?: Database;
  #timer?: ReturnType<typeof setTimeout>;
  #isFailing = false;
  /** Goes up when it is cleared, which voids the work that was asked for before. */
  #era = 0;

  constructor(private readonly options: CellarOptions) {}

  /** Restores what is stored, and drops what is of no use. It never rejects. */
  load(): Promise<void> {
    const { key, version, client, maxAge, report } = this.options;
    // What the cache has already may never change again.
    for (const query of client.getQueryCache().getAll()) this.note(query);
    return this.#attempt("could not be read", async (database, isVoid) => {
      const { store, done } = database.transaction(TABLE, "readwrite");
      const all: Kept[] = await store.index("key").getAll(key);
      const isUsable = (kept: Kept): boolean =>
        isWhole(kept) && kept.version === version && Date.now() - kept.updatedAt <= maxAge;
      await Promise.all([
        ...all.map((kept) => isUsable(kept) || store.delete([key, kept.hash])),
        done,
      ]);
      if (isVoid()) return;

      if (!all.every(isWhole))
        report("has dropped stored data", "it is corrupt, or in another format");
      for (const kept of all.filter(isUsable)) {
        restore(client, kept, Math.min(maxAge, LONGEST));
        this.#stored.set(client.getQueryCache().get(kept.hash) as Query, kept);
      }
    });
  }

  note(query: Query): void {
    this.#due.add(query);
    // Once the page is hidden, a timer may never fire.
    this.#timer ??= setTimeout(this.flush, globalThis.document?.hidden ? 0 : BATCH_MS);
  }

  readonly flush = (): void => {
    const { key, version } = this.options;
    const changed = [...this.#due].filter((query) => this.#isWorthStoring(query));
    this.#forgetDue();
    if (!changed.length) return;

    const records = changed.map((query) => toKept(query, key, version));
    void this.#attempt(
      "could not store an entry, which would not show offline",
      async (database, isVoid) => {
        if (isVoid()) return;
        const transaction = database.transaction(TABLE, "readwrite");
        const { store, done } = transaction;
        // Being async, one that cannot be cloned does not keep the others out.
        const writes = records.map(async (kept, i) => {
          await (kept.data === undefined ? store.delete([key, kept.hash]) : store.put(kept));
          this.#stored.set(changed[i]!, kept);
        });
        transaction.commit();
        await Promise.all([...writes, done]);
      },
    );
  };

  /** It rejects if something may be left. */
  async clear(): Promise<void> {
    const { key } = this.options;
    this.#era++;
    this.#forgetDue();
    if (!globalThis.indexedDB) return;
    await this.#open.use(
      (database) => database.delete(TABLE, IDBKeyRange.bound([key], [key, []])),
      true,
    );
  }

  /** A page that holds a database may be kept out of the back/forward cache. It opens again at need. */
  close(): void {
    this.flush();
    void this.#database?.close();
    this.#database = undefined;
  }

  get #open(): Database {
    return (this.#database ??= new Database({
      name: "marea-cache",
      create: (database) =>
        database.createObjectStore(TABLE, { keyPath: ["key", "hash"] }).createIndex("key", "key"),
    }));
  }

  #forgetDue(): void {
    this.#due.clear();
    this.#timer = void clearTimeout(this.#timer);
  }

  #isWorthStoring(query: Query): boolean {
    const { data, dataUpdatedAt } = query.state;
    const stored = this.#stored.get(query);
    if (data === stored?.data && (data === undefined || dataUpdatedAt === stored!.updatedAt))
      return false;
    // The next page would put the waiting edits on data that may hold them already.
    return !doubtful.has(query) && !seams.ids?.isUnnamed(query.queryKey);
  }

  /** While the storage keeps failing, that is one fault. */
  async #attempt(
    what: string,
    work: (database: IDBPDatabase, isVoid: () => boolean) => Promise<void>,
  ): Promise<void> {
    const era = this.#era;
    try {
      await this.#open.use((database) => work(database, () => era !== this.#era));
    } catch (error) {
      if (!this.#isFailing) this.options.report(what, error);
      this.#isFailing = true;
    }
  }
}
