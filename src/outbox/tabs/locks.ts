import { createUuid } from "../../action/uuid.js";

/** A page of this release answers when it is asked whether it is there. An older one cannot. */
const PREFIX = "marea-outbox tab ";
export const canAnswer = (page: string): boolean => page.startsWith(PREFIX);

export const hasLocks = (): boolean => !!navigator.locks;

/**
 * Which records this page answers for. Each page holds a Web Lock that is named for it, and stamps
 * its records with that name. Whoever holds that lock afterwards has inherited them.
 */
export class Locks {
  readonly page = PREFIX + createUuid();
  /** Resolves when this page has its own lock, or cannot have one. */
  readonly locked: Promise<unknown>;

  /** What lets go of each lock that is held. */
  readonly #held = new Map<string, () => void>([[this.page, () => {}]]);
  readonly #wanted = new Map<string, Promise<unknown>>();
  readonly #closed = new AbortController();
  /** Set once it has closed. */
  #stored?: Promise<unknown>;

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

  /** Resolves if this page inherits from that one. */
  watch(page: string): Promise<unknown> {
    if (this.holds(page)) return Promise.resolve();
    if (!hasLocks()) return new Promise(() => {});
    if (!this.#wanted.has(page)) {
      const inherited = this.#request(page, { signal: this.#closed.signal }).then(() => {
        if (!this.holds(page)) return;
        this.#wanted.delete(page);
        this.onInherit(page);
      });
      this.#wanted.set(page, inherited);
    }
    return this.#wanted.get(page)!;
  }

  /** Lets a page that does not answer know, when it wakes, that its records have moved on. */
  break(page: string): void {
    if (this.holds(page)) return;
    // It may have stopped in a transaction. Its records cannot be stamped then, and go with its lock.
    void this.watch(page);
    navigator.locks?.request(page, { steal: true }, () => {}).catch(() => {});
  }

  release(page: string): void {
    this.#held.get(page)?.();
    this.#held.delete(page);
  }

  /** From now on it answers for nothing. Others get the locks once `stored` has resolved. */
  close(stored: Promise<unknown>): void {
    const unlocks = [...this.#held.values()];
    this.#held.clear();
    this.#closed.abort();
    this.#stored = stored;
    void stored.then(() => unlocks.forEach((unlock) => unlock()));
  }

  #request(page: string, options: LockOptions): Promise<void> {
    return new Promise((resolve) => {
      let isGranted = false;
      const hold = (): unknown => {
        isGranted = true;
        resolve();
        return this.#stored ?? new Promise<void>((unlock) => this.#held.set(page, unlock));
      };
      if (!hasLocks()) return resolve();
      navigator.locks.request(page, options, hold).catch(() => {
        if (isGranted && this.#held.delete(page)) this.onLoss(page);
        resolve();
      });
    });
  }
}
