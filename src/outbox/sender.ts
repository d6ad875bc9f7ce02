import { callEach, listen } from "../action/ambient.js";
import type { Attempt } from "../action/middleware.js";
import type { Run } from "../action/run.js";
import type { Source } from "../reads/reads.js";
import { backoff, statusOf } from "./transient.js";

export type OutboxStatus = "idle" | "sending" | "offline" | "retrying" | "paused";

const isOffline = (): boolean => globalThis.navigator?.onLine === false;

/** Gives actions their turns, one at a time, and tries each effect until it is answered. */
export class Sender implements Source {
  /** The last transient error of the action whose turn it is. */
  error: unknown;
  /** Goes up when the line changes. */
  edition = 0;

  /** The actions in order, each with what wakes its effects. */
  readonly #line = new Map<Run, Set<() => void>>();
  readonly #listeners = new Set<() => void>();
  #paused = false;

  constructor(private readonly transient: (error: unknown) => unknown) {}

  get runs(): Run[] {
    return [...this.#line.keys()];
  }

  get status(): OutboxStatus {
    if (!this.#line.size) return "idle";
    if (this.#paused) return "paused";
    return isOffline() ? "offline" : this.error ? "retrying" : "sending";
  }

  subscribe(listener: () => void): () => void {
    return listen(this.#listeners, listener);
  }

  /** Puts an action at the end of the line. */
  enqueue(run: Run): void {
    const wakers = this.#line.get(run);
    this.#line.delete(run);
    this.#line.set(run, wakers ?? new Set());
    if (!wakers) run.on("end", () => this.#dequeue(run));
    this.#changed();
  }

  /** Tries again now, also after a 401. */
  flush(): void {
    this.#paused = false;
    this.wake();
  }

  /** Has the first action look again at whether it can go. */
  readonly wake = (): void => {
    const [wakers] = this.#line.values();
    callEach(wakers ?? [], undefined);
    callEach(this.#listeners, undefined);
  };

  async send(
    run: Run,
    attempt: Attempt,
    next: (attempt: Attempt) => Promise<unknown>,
  ): Promise<unknown> {
    for (let number = 1; ; number++) {
      while (!run.outcome && (this.#paused || isOffline() || !this.#isFirst(run)))
        await this.#nap(run);
      if (run.outcome) return;
      try {
        const value = await next({ ...attempt, number });
        this.#note(undefined);
        return value;
      } catch (error) {
        if (run.outcome) throw error;
        const isSignedOut = statusOf(error) === 401;
        if (!isSignedOut && !this.transient(error)) throw error;
        this.#paused ||= isSignedOut;
        this.#note(error);
        if (!isSignedOut) await this.#nap(run, backoff(number));
      }
    }
  }

  #isFirst(run: Run): boolean {
    const [first] = this.#line.keys();
    return first === run;
  }

  #nap(run: Run, ms?: number): Promise<void> {
    const wakers = this.#line.get(run);
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        wakers?.delete(wake);
        resolve();
      };
      const timer = ms && setTimeout(wake, ms);
      if (wakers) wakers.add(wake);
      else wake();
    });
  }

  #dequeue(run: Run): void {
    const wasFirst = this.#isFirst(run);
    const wakers = this.#line.get(run)!;
    this.#line.delete(run);
    this.#paused &&= this.#line.size > 0;
    if (wasFirst) this.error = undefined;
    callEach(wakers, undefined);
    this.#changed();
    if (wasFirst) this.wake();
  }

  #note(error: unknown): void {
    if (error === this.error) return;
    this.error = error;
    callEach(this.#listeners, undefined);
  }

  #changed(): void {
    this.edition++;
    callEach(this.#listeners, undefined);
  }
}
