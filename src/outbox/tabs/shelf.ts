import type { IDBPDatabase, IDBPObjectStore } from "idb";
import { Database } from "../../persist/database.js";
import type { Stored } from "../format.js";

const TABLE = "actions";
const RETRY_MS = 5000;

/** What is to become of one record. `revise` gives nothing to leave it or `null` to remove it, and is not called if it is gone. */
interface Change {
  readonly add?: () => Stored;
  readonly revise?: (stored: Stored) => Stored | null | undefined;
}

export interface ShelfOwner {
  readonly key: string;
  /** Resolves when this page holds its lock. */
  readonly locked: Promise<unknown>;
  /** These records are as they were asked to be. */
  written(uuids: string[]): void;
  /** The database may have been deleted, or is back after a failure. */
  recovered(isLost: boolean): void;
  report(what: string, cause: unknown): void;
}

/** Reads in a transaction that needs no more of this page. If that stopped in one, it would block all tabs. */
function ask<T>(
  database: IDBPDatabase,
  request: (store: IDBPObjectStore<unknown, [string], string>) => T,
): T {
  const transaction = database.transaction<string>(TABLE);
  const answer = request(transaction.store);
  transaction.commit();
  return answer;
}

/** The records of one key in IndexedDB. The changes of one tick are one transaction. */
export class Shelf {
  readonly #database: Database;
  readonly #changes = new Map<string, Change>();
  /** What was asked for, until it is written. */
  readonly #unwritten = new Map<string, Change>();
  #isFailing = false;
  #isDue = false;
  #isClosed = false;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly owner: ShelfOwner) {
    this.#database = new Database({
      name: "marea-outbox",
      create: (database) =>
        database.createObjectStore(TABLE, { keyPath: "uuid" }).createIndex("key", "key"),
      after: owner.locked,
      onLoss: () => this.#isClosed || owner.recovered(true),
    });
  }

  /** The new records that a page which closes now could lose. */
  get unsaved(): Stored[] {
    return [...this.#unwritten.values()].flatMap(({ add }) => add?.() ?? []);
  }

  /** Whether it is there and does not answer, as when a tab has stopped in a transaction. */
  get isStalled(): boolean {
    return this.#database.isBlocked;
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  isBehind(uuid: string): boolean {
    return this.#unwritten.has(uuid);
  }

  add(uuid: string, add: () => Stored): void {
    this.#ask(uuid, { add });
  }

  revise(uuid: string, revise: NonNullable<Change["revise"]>): void {
    // A change to a record that is still on its way in goes in with it.
    const { add, revise: first } = this.#unwritten.get(uuid) ?? { revise: () => undefined };
    const both = (stored: Stored): Stored | null | undefined => {
      const once = first!(stored);
      return once === null ? null : (revise(once ?? stored) ?? once);
    };
    const revised = (record: Stored): Stored => revise(record) ?? record;
    if (add) this.#ask(uuid, { add: () => revised(add()) });
    else if (first) this.#ask(uuid, { revise: this.#changes.has(uuid) ? both : revise });
  }

  remove(uuid: string): void {
    this.#ask(uuid, {});
  }

  /** Says whether it was in time to keep a record from ever being written. */
  withdraw(uuid: string): boolean {
    return (
      !!this.#changes.get(uuid)?.add && this.#changes.delete(uuid) && this.#unwritten.delete(uuid)
    );
  }

  /**
   * Reads after all that was asked for so far. `pick` is given the uuids that there are, and says
   * which records to fetch. `take` is called even if the answer is late. This never rejects.
   */
  async read(
    pick: (uuids: string[]) => string[],
    take: (uuids: string[], records: Stored[]) => void,
  ): Promise<void> {
    const flushed = this.flush();
    await this.#attempt(
      "could not be read, so what it has stored waits, and what is new may not outlast this page",
      async (database) => {
        const { key } = this.owner;
        const uuids = (await ask(database, (store) =>
          store.index("key").getAllKeys(key),
        )) as string[];
        const wanted = pick(uuids);
        const records: (Stored | undefined)[] = wanted.length
          ? await ask(database, (store) =>
              wanted.length > 50
                ? store.index("key").getAll(key)
                : Promise.all(wanted.map((uuid) => store.get(uuid))),
            )
          : [];
        if (!this.#isClosed)
          take(
            uuids,
            records.filter((record) => !!record),
          );
      },
    );
    await flushed;
  }

  /** Forgets what it has yet to write, and `isToRemove` all records of the key. It rejects if some may be left. */
  async clear(isToRemove: boolean): Promise<void> {
    // Those that are on their way in may land after another tab has cleared the key.
    const landing = [...this.#unwritten.keys()];
    this.#changes.clear();
    this.#unwritten.clear();
    if (!isToRemove) return landing.forEach((uuid) => this.remove(uuid));
    let isOpen = false;
    const clear = async (database: IDBPDatabase): Promise<void> => {
      isOpen = true;
      const { store, done } = database.transaction(TABLE, "readwrite");
      const uuids = await store.index("key").getAllKeys(this.owner.key);
      await Promise.all([...uuids.map((uuid) => store.delete(uuid)), done]);
    };
    await this.#database.use(clear, true).catch((error: Error) => {
      // Where it cannot be opened at all, nothing was stored.
      if (isOpen || error.name === "TimeoutError") throw error;
    });
  }

  /** Resolves when all that was asked for has begun, so that whoever reads next will see it. */
  close(): Promise<void> {
    void this.flush();
    this.#isClosed = true;
    clearTimeout(this.#timer);
    return this.#database.close();
  }

  readonly flush = async (): Promise<void> => {
    if (!this.#changes.size || this.#isClosed) return;
    await this.#attempt(
      "could not store an action, which is still sent but would not outlast this page",
      async (database) => {
        const changes = [...this.#changes];
        this.#changes.clear();
        try {
          await this.#write(database, changes);
        } catch {
          // One record that does not fit must not take the others with it.
          await Promise.all(changes.map((change) => this.#writeAlone(database, change)));
        }
      },
    );
  };

  #ask(uuid: string, change: Change): void {
    if (!this.#isDue) queueMicrotask(() => ((this.#isDue = false), this.flush()));
    this.#isDue = true;
    this.#changes.set(uuid, change);
    this.#unwritten.set(uuid, change);
  }

  async #write(database: IDBPDatabase, changes: [string, Change][]): Promise<void> {
    const transaction = database.transaction(TABLE, "readwrite");
    const { store, done } = transaction;
    const requests = changes.map(async ([uuid, { add, revise }]) => {
      if (add) return store.put(add());
      if (!revise) return store.delete(uuid);
      const stored: Stored | undefined = await store.get(uuid);
      const revised = stored && revise(stored);
      return revised === null ? store.delete(uuid) : revised && store.put(revised);
    });
    // Said now, this holds even if the page closes in the next moment.
    if (changes.every(([, { add, revise }]) => add || !revise)) transaction.commit();
    await Promise.all([...requests, done]);

    for (const [uuid, change] of changes)
      if (this.#unwritten.get(uuid) === change) this.#unwritten.delete(uuid);
    if (!this.#unwritten.size && changes.some(([, { add }]) => add)) this.#isFailing = false;
    this.owner.written(changes.map(([uuid]) => uuid));
  }

  async #writeAlone(database: IDBPDatabase, [uuid, change]: [string, Change]): Promise<void> {
    const isWanted = (): boolean => this.#unwritten.get(uuid) === change;
    try {
      if (isWanted()) await this.#write(database, [[uuid, change]]);
    } catch (error) {
      // What cannot be cloned never will be.
      if (isWanted() && (error as Error).name !== "DataCloneError") this.#changes.set(uuid, change);
      throw error;
    }
  }

  /** While the storage keeps failing, that is one fault. */
  async #attempt(what: string, work: (database: IDBPDatabase) => Promise<void>): Promise<void> {
    try {
      await this.#database.use(work);
    } catch (error) {
      if (this.#isClosed) return;
      if (!this.#isFailing) this.owner.report(what, error);
      this.#isFailing = true;
      this.#timer ??= setTimeout(() => {
        this.#timer = undefined;
        this.owner.recovered(false);
      }, RETRY_MS);
    }
  }
}
