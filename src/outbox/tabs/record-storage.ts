import type { IDBPDatabase, IDBPObjectStore } from "idb";
import { Database } from "../../storage/database.js";
import { FailureReporter, type Report } from "../../storage/failures.js";
import type { StoredRecord } from "../format.js";

const READ_FAILURE =
  "could not be read, so what it has stored waits, and what is new may not outlast this page";

const TABLE = "actions";
const RETRY_MS = 5000;
const CANNOT_STORE =
  "could not store an action, which is still sent but would not outlast this page";
/** A write counts only once it is on the disk, so that it also outlasts a power cut. */
const DURABLE = { durability: "strict" } as const;

/**
 * A write to one record: `add` puts it, `revise` changes it, and neither removes it. `revise`
 * returns `undefined` to leave the record and `null` to remove it, and is not called if the record
 * is gone.
 */
interface PendingWrite {
  readonly add?: () => StoredRecord;
  readonly revise?: (stored: StoredRecord) => StoredRecord | null | undefined;
}

export interface RecordStorageHost {
  readonly key: string;
  /** Resolves when this page holds its lock. */
  readonly locked: Promise<unknown>;
  readonly report: Report;
  /** These records are now stored as was asked. */
  onWritten(uuids: string[]): void;
  /** The database was closed from outside, and may have been deleted. */
  onLost(): void;
  /** Some time has passed since a failure. */
  onRetry(): void;
}

/**
 * Reads in a transaction that is committed at once. A page that froze in an open transaction would
 * block all tabs.
 */
function readAlone<T>(
  database: IDBPDatabase,
  request: (store: IDBPObjectStore<unknown, [string], string>) => T,
): T {
  const transaction = database.transaction<string>(TABLE);
  const answer = request(transaction.store);
  transaction.commit();
  return answer;
}

/** The records of one key in IndexedDB. The changes of one tick are one transaction. */
export class RecordStorage {
  readonly #database: Database;
  readonly #queued = new Map<string, PendingWrite>();
  /** The writes that are queued or under way. */
  readonly #unwritten = new Map<string, PendingWrite>();
  readonly #failures: FailureReporter;
  #isFlushScheduled = false;
  #isClosed = false;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly host: RecordStorageHost) {
    this.#database = new Database({
      name: "marea-outbox",
      create: (database) =>
        database.createObjectStore(TABLE, { keyPath: "uuid" }).createIndex("key", "key"),
      after: host.locked,
      onLoss: () => {
        if (!this.#isClosed) host.onLost();
      },
    });
    this.#failures = new FailureReporter(host.report);
  }

  /** The new records that a page which closes now could lose. */
  get unsaved(): StoredRecord[] {
    return [...this.#unwritten.values()].flatMap(({ add }) => add?.() ?? []);
  }

  /**
   * Whether the database is open and does not answer, as when a tab has frozen in a transaction.
   */
  get isStalled(): boolean {
    return this.#database.isBlocked;
  }

  get isFailing(): boolean {
    return this.#failures.isFailing;
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  hasUnwritten(uuid: string): boolean {
    return this.#unwritten.has(uuid);
  }

  add(uuid: string, add: () => StoredRecord): void {
    this.#enqueue(uuid, { add });
  }

  revise(uuid: string, revise: NonNullable<PendingWrite["revise"]>): void {
    const earlier = this.#unwritten.get(uuid);
    const isBeingRemoved = earlier && !earlier.add && !earlier.revise;
    if (isBeingRemoved) return;
    if (earlier?.add) {
      // A change to a record that is still on its way in goes in with that record.
      const add = (): StoredRecord => {
        const record = earlier.add!();
        return revise(record) ?? record;
      };
      return this.#enqueue(uuid, { add });
    }
    const first = this.#queued.get(uuid)?.revise;
    const reviseTwice = (stored: StoredRecord): StoredRecord | null | undefined => {
      const revised = first!(stored);
      return revised === null ? null : (revise(revised ?? stored) ?? revised);
    };
    this.#enqueue(uuid, { revise: first ? reviseTwice : revise });
  }

  remove(uuid: string): void {
    this.#enqueue(uuid, {});
  }

  /** Cancels the first write of a record. Returns whether that was in time. */
  withdraw(uuid: string): boolean {
    if (!this.#queued.get(uuid)?.add) return false;
    this.#queued.delete(uuid);
    this.#unwritten.delete(uuid);
    return true;
  }

  /**
   * Reads after all that was asked for so far. `pick` is given the uuids that there are, and says
   * which records to fetch. `take` is called even if the answer is late. This never rejects.
   */
  async read(
    pick: (uuids: string[]) => string[],
    take: (uuids: string[], records: StoredRecord[]) => void,
  ): Promise<void> {
    const flushed = this.flush();
    await this.#attempt(READ_FAILURE, async (database) => {
      const { key } = this.host;
      const uuids = (await readAlone(database, (store) =>
        store.index("key").getAllKeys(key),
      )) as string[];
      const wanted = pick(uuids);
      const records: (StoredRecord | undefined)[] = wanted.length
        ? await readAlone(database, (store) =>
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
    });
    await flushed;
  }

  /** Reads one record, after all the writes that have been asked for. A failure gives `undefined`. */
  async readOne(uuid: string): Promise<StoredRecord | undefined> {
    let record: StoredRecord | undefined;
    const flushed = this.flush();
    await this.#attempt(READ_FAILURE, async (database) => {
      record = await readAlone(database, (store) => store.get(uuid));
    });
    await flushed;
    return record;
  }

  /** For when another tab has cleared the key. A write that has begun may land after that, so it is undone. */
  cancelWrites(): void {
    for (const uuid of [...this.#unwritten.keys()]) this.remove(uuid);
  }

  /** Removes all the records of the key. It rejects if some may be left. */
  async clear(): Promise<void> {
    this.#queued.clear();
    this.#unwritten.clear();
    let isOpen = false;
    const clear = async (database: IDBPDatabase): Promise<void> => {
      isOpen = true;
      const { store, done } = database.transaction(TABLE, "readwrite", DURABLE);
      const uuids = await store.index("key").getAllKeys(this.host.key);
      await Promise.all([...uuids.map((uuid) => store.delete(uuid)), done]);
    };
    await this.#database.use(clear, { isPatient: true }).catch((error: Error) => {
      // If the database cannot be opened at all, nothing was stored.
      if (isOpen || error.name === "TimeoutError") throw error;
    });
  }

  /** Resolves when all the queued writes have begun, so that whoever reads next will see them. */
  close(): Promise<void> {
    void this.flush();
    this.#isClosed = true;
    clearTimeout(this.#timer);
    return this.#database.close();
  }

  readonly flush = async (): Promise<void> => {
    if (!this.#queued.size || this.#isClosed) return;
    await this.#attempt(CANNOT_STORE, async (database) => {
      const changes = [...this.#queued];
      this.#queued.clear();
      try {
        await this.#write(database, changes);
      } catch {
        // One record that does not fit must not take the others with it.
        await Promise.all(changes.map((change) => this.#writeAlone(database, change)));
      }
    });
  };

  #enqueue(uuid: string, change: PendingWrite): void {
    if (!this.#isFlushScheduled) {
      this.#isFlushScheduled = true;
      queueMicrotask(() => {
        this.#isFlushScheduled = false;
        void this.flush();
      });
    }
    this.#queued.set(uuid, change);
    this.#unwritten.set(uuid, change);
  }

  async #write(database: IDBPDatabase, changes: [string, PendingWrite][]): Promise<void> {
    const transaction = database.transaction(TABLE, "readwrite", DURABLE);
    const { store, done } = transaction;
    const requests = changes.map(async ([uuid, { add, revise }]) => {
      if (add) return store.put(add());
      if (!revise) return store.delete(uuid);
      const stored: StoredRecord | undefined = await store.get(uuid);
      const revised = stored && revise(stored);
      return revised === null ? store.delete(uuid) : revised && store.put(revised);
    });
    // Commit now, so that the writes hold even if the page closes in the next moment.
    if (changes.every(([, { add, revise }]) => add || !revise)) transaction.commit();
    await Promise.all([...requests, done]);

    for (const [uuid, change] of changes)
      if (this.#unwritten.get(uuid) === change) this.#unwritten.delete(uuid);
    if (!this.#queued.size && changes.some(([, { add }]) => add)) this.#failures.recovered();
    this.host.onWritten(changes.map(([uuid]) => uuid));
  }

  async #writeAlone(database: IDBPDatabase, [uuid, change]: [string, PendingWrite]): Promise<void> {
    const isWanted = (): boolean => this.#unwritten.get(uuid) === change;
    try {
      if (isWanted()) await this.#write(database, [[uuid, change]]);
    } catch (error) {
      if (this.#failures.failedToClone(CANNOT_STORE, error, uuid)) return;
      if (isWanted()) this.#queued.set(uuid, change);
      throw error;
    }
  }

  /** Runs some work on the database. A failure is reported, and the work is tried again later. */
  async #attempt(what: string, work: (database: IDBPDatabase) => Promise<void>): Promise<void> {
    try {
      await this.#database.use(work);
    } catch (error) {
      if (this.#isClosed) return;
      this.#failures.failed(what, error);
      this.#timer ??= setTimeout(() => {
        this.#timer = undefined;
        this.host.onRetry();
      }, RETRY_MS);
    }
  }
}
