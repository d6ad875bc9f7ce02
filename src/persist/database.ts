import { type IDBPDatabase, openDB } from "idb";

const PATIENCE_MS = 2000;
const STEPS = 4;

/** Calls `late` after two seconds in which the page could have heard an answer. Gives what cancels that. */
function afterPatience(late: () => void): () => void {
  let timer: ReturnType<typeof setTimeout>;
  // In steps: after a long task or a freeze, one timer would fire ahead of the answer.
  const wait = (left: number): void => {
    timer = setTimeout(() => (left > 1 ? wait(left - 1) : late()), PATIENCE_MS / STEPS);
  };
  wait(STEPS);
  return () => clearTimeout(timer);
}

export interface Schema {
  readonly name: string;
  create(database: IDBPDatabase): void;
  /** It is not opened before this has resolved. */
  readonly after?: Promise<unknown>;
  /** The browser, or another page, has closed it. It may have been deleted. */
  onLoss?(): void;
}

/** A connection to IndexedDB that is opened again when it has failed, and that keeps no one waiting. */
export class Database {
  #opening?: Promise<IDBPDatabase>;
  #open?: IDBPDatabase;
  #isStalled = false;
  #isClosed = false;

  constructor(private readonly schema: Schema) {}

  /** Whether it is open, and work on it is late. */
  get isBlocked(): boolean {
    return this.#isStalled && !!this.#open;
  }

  /**
   * Rejects if the work fails or takes two seconds, and unless `isPatient` at once while earlier work is that late.
   * Late work still goes on. With the database open it begins before this returns.
   */
  use<T>(work: (database: IDBPDatabase) => Promise<T>, isPatient?: boolean): Promise<T> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void =>
        reject(new DOMException("IndexedDB does not answer.", "TimeoutError"));
      const opening = this.#open ? undefined : (this.#opening ??= this.#connect());
      const stop = afterPatience(() => {
        this.#isStalled = true;
        if (this.#opening === opening) this.#opening = undefined;
        giveUp();
      });
      if (this.#isStalled && !isPatient) giveUp();
      const run = async (): Promise<T> => work(this.#open ?? (await opening!));
      run()
        .finally(() => (stop(), (this.#isStalled = false)))
        .then(resolve, reject);
    });
  }

  /** IndexedDB finishes the work that has begun. Resolves when all that was asked for has. */
  async close(): Promise<void> {
    this.#isClosed = true;
    if (!this.#open && this.#opening) await this.use(async () => {}).catch(() => {});
    this.#open?.close();
    this.#open = this.#opening = undefined;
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
