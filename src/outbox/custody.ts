import { type IDBPDatabase, openDB } from "idb";
import type { AnyAction } from "../action/name.js";
import { createUuid } from "../action/uuid.js";
import { type Reader, type Stored, readAction } from "./format.js";

const TABLE = "actions";
/** How long a page that opens waits for the lock of one that may just have closed. */
const GRACE_MS = 300;

export type Left = readonly [record: Stored, action: AnyAction];

interface Keeper extends Reader {
  readonly key: string;
  /** Takes what closed pages have left, oldest first. */
  adopt(left: Left[], isStart: boolean): void;
  /** Another page has cleared the key. */
  cleared(): void;
  report(what: string, cause: unknown): void;
}

/**
 * One page's charge of its records. It holds a Web Lock that is named for it, and stamps its records
 * with that name. Whoever gets the lock afterwards takes them over.
 */
export class Custody {
  /** Resolves when what earlier pages left has been adopted. It never rejects. */
  readonly ready: Promise<void>;

  readonly #keeper: Keeper;
  readonly #page = `marea-outbox ${createUuid()}`;
  readonly #closed = new AbortController();
  readonly #locked: Promise<unknown>;
  readonly #channel?: BroadcastChannel;
  readonly #watched = new Set([this.#page]);
  readonly #unreadable = new Set<string>();
  #connection?: Promise<IDBPDatabase>;
  #unlock?: () => void;
  /** What was found before `ready`. */
  #found: Left[] | undefined = [];
  #failing = false;

  constructor(keeper: Keeper) {
    this.#keeper = keeper;
    this.#locked = this.#lock();
    this.ready = this.#start();
    if (typeof BroadcastChannel === "undefined") return;
    this.#channel = new BroadcastChannel(`marea-outbox ${keeper.key}`);
    this.#channel.onmessage = ({ data }) =>
      data.cleared ? keeper.cleared() : this.#watch(data.page);
  }

  async save(record: Stored): Promise<void> {
    await this.#attempt("could not store an action, which is still sent", async (database) => {
      await database.put(TABLE, Object.assign(record, { page: this.#page }));
      this.#failing = false;
      this.#tell({ page: this.#page });
    });
  }

  async remove({ uuid }: Stored): Promise<void> {
    await this.#attempt("could not remove an action, which may be sent again", (database) =>
      database.delete(TABLE, uuid),
    );
  }

  /** Removes all records of the key, whoever's they are. It rejects if some may be left. */
  async clear(): Promise<void> {
    this.#tell({ cleared: true });
    const database = await this.#database.catch(() => {});
    if (!database) return;
    const { store, done } = database.transaction(TABLE, "readwrite");
    const uuids = await store.index("key").getAllKeys(this.#keeper.key);
    await Promise.all([...uuids.map((uuid) => store.delete(uuid)), done]);
  }

  /** Lets another page take over. IndexedDB finishes the writes that were begun before that one reads. */
  close(): void {
    this.#closed.abort();
    this.#channel?.close();
    void this.#database
      .then(
        (database) => database.close(),
        () => {},
      )
      .then(() => this.#unlock?.());
  }

  #lock(): Promise<unknown> {
    return new Promise((held) => {
      const hold = (): Promise<void> => new Promise((unlock) => held((this.#unlock = unlock)));
      if (navigator.locks) navigator.locks.request(this.#page, hold).catch(held);
      else held(undefined);
    });
  }

  /** The browser may close a connection, and another page may need it closed. Then a new one is opened. */
  get #database(): Promise<IDBPDatabase> {
    const forget = (): void => void (this.#connection = undefined);
    return (this.#connection ??= this.#locked.then(() =>
      openDB("marea-outbox", 1, {
        upgrade: (database) =>
          database.createObjectStore(TABLE, { keyPath: "uuid" }).createIndex("key", "key"),
        blocking(_version, _next, { target }) {
          (target as IDBDatabase).close();
          forget();
        },
        terminated: forget,
      }),
    ));
  }

  async #start(): Promise<void> {
    await this.#attempt("could not be read", async (database) => {
      const records: Stored[] = await database.getAllFromIndex(TABLE, "key", this.#keeper.key);
      let timer: ReturnType<typeof setTimeout> | undefined;
      const grace = new Promise((resolve) => (timer = setTimeout(resolve, GRACE_MS)));
      const pages = new Set(records.map(({ page }) => page));
      await Promise.all([...pages].map((page) => this.#watch(page, grace)));
      clearTimeout(timer);
    });
    const found = this.#found!;
    this.#found = undefined;
    this.#hand(found, true);
  }

  /** Takes over a page's records once it has closed. Resolves then, or at `patience` if it is still open. */
  #watch(page: string, patience?: Promise<unknown>): Promise<unknown> | undefined {
    if (this.#watched.has(page)) return;
    this.#watched.add(page);
    if (!navigator.locks) return patience && this.#claim(page);
    let claim: Promise<void> | undefined;
    const { signal } = this.#closed;
    const taken = navigator.locks
      .request(String(page), { signal }, () => (claim = this.#claim(page)))
      .catch(() => {});
    return patience && Promise.race([taken, patience.then(() => claim)]);
  }

  #claim(page: string): Promise<void> {
    return this.#attempt("could not be read", async (database) => {
      if (this.#closed.signal.aborted) return;
      const { store, done } = database.transaction(TABLE, "readwrite");
      const records: Stored[] = await store.index("key").getAll(this.#keeper.key);
      const left = records.flatMap((record) => (record.page === page ? this.#read(record) : []));
      await Promise.all([
        ...left.map(([record]) => store.put(Object.assign(record, { page: this.#page }))),
        done,
      ]);
      this.#tell({ page: this.#page });
      if (this.#found) this.#found = this.#found.concat(left);
      else this.#hand(left, false);
    });
  }

  #read(record: Stored): Left[] {
    try {
      return [[record, readAction(record, this.#keeper)]];
    } catch (error) {
      if (!this.#unreadable.has(record.uuid))
        this.#keeper.report("has left a stored action as it is", error);
      this.#unreadable.add(record.uuid);
      return [];
    }
  }

  #hand(left: Left[], isStart: boolean): void {
    if (!left.length || this.#closed.signal.aborted) return;
    this.#keeper.adopt(
      left.sort(([a], [b]) => a.order - b.order),
      isStart,
    );
  }

  #tell(message: { page: string } | { cleared: true }): void {
    if (!this.#closed.signal.aborted) this.#channel?.postMessage(message);
  }

  /** While the storage keeps failing, that is one fault. */
  async #attempt(what: string, work: (database: IDBPDatabase) => Promise<unknown>): Promise<void> {
    try {
      await work(await this.#database);
    } catch (error) {
      if (!this.#failing) this.#keeper.report(what, error);
      this.#failing = true;
    }
  }
}
