import { type IDBPDatabase, openDB } from "idb";

const TIMEOUT_MS = 2000;
const STEPS = 4;

/**
 * Calls `late` after two seconds in which the page was running. Returns a function that cancels
 * that.
 */
function startTimeout(late: () => void): () => void {
  let timer: ReturnType<typeof setTimeout>;
  // Wait in steps. After a long task or a freeze, a single timer would fire before the database's
  // answer.
  const wait = (left: number): void => {
    timer = setTimeout(() => (left > 1 ? wait(left - 1) : late()), TIMEOUT_MS / STEPS);
  };
  wait(STEPS);
  return () => clearTimeout(timer);
}

export interface Schema {
  readonly name: string;
  create(database: IDBPDatabase): void;
  /** The database is not opened before this has resolved. */
  readonly after?: Promise<unknown>;
  /** The browser, or another page, has closed the database. It may have been deleted. */
  onLoss?(): void;
}

/** A connection to IndexedDB that reopens after a failure, and times out instead of hanging. */
export class Database {
  #opening?: Promise<IDBPDatabase>;
  #open?: IDBPDatabase;
  #isStalled = false;
  #isClosed = false;

  constructor(private readonly schema: Schema) {}

  /** Whether the database is open, and work on it has timed out. */
  get isBlocked(): boolean {
    return this.#isStalled && !!this.#open;
  }

  /**
   * Runs work on the database, and rejects if that fails or takes two seconds. While earlier work
   * is overdue it rejects at once, unless `isPatient`. Overdue work still goes on. If the database
   * is open, the work begins before this returns.
   */
  use<T>(work: (database: IDBPDatabase) => Promise<T>, { isPatient = false } = {}): Promise<T> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void =>
        reject(new DOMException("IndexedDB does not answer.", "TimeoutError"));
      const opening = this.#open ? undefined : (this.#opening ??= this.#connect());
      const stop = startTimeout(() => {
        this.#isStalled = true;
        if (this.#opening === opening) this.#opening = undefined;
        giveUp();
      });
      if (this.#isStalled && !isPatient) giveUp();
      const run = async (): Promise<T> => work(this.#open ?? (await opening!));
      run()
        .finally(() => {
          stop();
          this.#isStalled = false;
        })
        .then(resolve, reject);
    });
  }

  /**
   * IndexedDB finishes the work that has begun. This resolves when all the work that was asked for
   * has begun.
   */
  async close(): Promise<void> {
    this.#isClosed = true;
    if (!this.#open && this.#opening) await this.use(async () => {}).catch(() => {});
    this.#open?.close();
    this.#open = undefined;
    this.#opening = undefined;
  }

  async #connect(): Promise<IDBPDatabase> {
    const { name, create, after, onLoss } = this.schema;
    try {
      await after;
      const lose = (): void => {
        database.close();
        if (this.#open !== database) return;
        this.#open = undefined;
        onLoss?.();
      };
      const database = await openDB(name, 1, { upgrade: create, blocking: lose, terminated: lose });
      if (this.#open) database.close();
      else if (this.#isClosed) setTimeout(lose);
      return (this.#open ??= database);
    } finally {
      this.#opening = undefined;
    }
  }
}
