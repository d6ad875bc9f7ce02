import { createUuid } from "../../extension.js";

/**
 * A page whose name starts with this answers the `ask` message. A release that reads only format 1
 * names its pages otherwise, and does not answer.
 */
const PREFIX = "marea-outbox tab ";
export const canAnswer = (page: string): boolean => page.startsWith(PREFIX);

export const hasLocks = (): boolean => !!navigator.locks;

/**
 * The Web Locks that this page holds, its own and those that it has inherited. `ownership.ts` has
 * an example.
 */
export class PageLocks {
  readonly page = PREFIX + createUuid();
  /** Resolves when this page has its own lock, or cannot have one. */
  readonly locked: Promise<unknown>;

  /** For each lock that is held, the function that releases it. */
  readonly #held = new Map<string, () => void>([[this.page, () => {}]]);
  readonly #watched = new Map<string, Promise<unknown>>();
  readonly #closed = new AbortController();
  /** Set by `close`. A lock that is granted after that is held only until this resolves. */
  #writesBegun?: Promise<unknown>;

  constructor(
    /** A page has gone, and its lock is held here. */
    private readonly onInherit: (page: string) => void,
    /** Another tab has taken a lock, since this one did not answer. */
    private readonly onLoss: (page: string) => void,
  ) {
    this.locked = this.#request(this.page, {});
  }

  get pages(): string[] {
    return [...this.#held.keys()];
  }

  holds(page: string): boolean {
    return this.#held.has(page);
  }

  /** Asks for another page's lock, and resolves if this page gets it. */
  watch(page: string): Promise<unknown> {
    if (this.holds(page)) return Promise.resolve();
    if (!hasLocks()) return new Promise(() => {});
    if (!this.#watched.has(page)) {
      const inherited = this.#request(page, { signal: this.#closed.signal }).then(() => {
        if (!this.holds(page)) return;
        this.#watched.delete(page);
        this.onInherit(page);
      });
      this.#watched.set(page, inherited);
    }
    return this.#watched.get(page)!;
  }

  /**
   * Takes the lock of a page that does not answer, so that it knows when it wakes that its records
   * have a new owner.
   */
  steal(page: string): void {
    if (this.holds(page)) return;
    // The page may have frozen in a transaction. Then its records cannot be rewritten, and are
    // inherited with its lock.
    void this.watch(page);
    navigator.locks?.request(page, { steal: true }, () => {}).catch(() => {});
  }

  release(page: string): void {
    this.#held.get(page)?.();
    this.#held.delete(page);
  }

  /** This page owns nothing from now on. Other tabs get the locks once `stored` has resolved. */
  close(stored: Promise<unknown>): void {
    const unlocks = [...this.#held.values()];
    this.#held.clear();
    this.#closed.abort();
    this.#writesBegun = stored;
    void stored.then(() => unlocks.forEach((unlock) => unlock()));
  }

  #request(page: string, options: LockOptions): Promise<void> {
    return new Promise((resolve) => {
      let isGranted = false;
      const hold = (): unknown => {
        isGranted = true;
        resolve();
        return this.#writesBegun ?? new Promise<void>((unlock) => this.#held.set(page, unlock));
      };
      if (!hasLocks()) return resolve();
      navigator.locks.request(page, options, hold).catch(() => {
        if (isGranted && this.#held.delete(page)) this.onLoss(page);
        resolve();
      });
    });
  }
}
