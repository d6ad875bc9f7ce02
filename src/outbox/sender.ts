import { callEach } from "../action/ambient.js";
import type { Attempt } from "../action/middleware.js";
import type { Run } from "../action/run.js";
import { ensure } from "../model/tree.js";
import type { Item } from "./item.js";
import type { Line } from "./line.js";
import { backoff, isTransient, retryAfter, statusOf } from "./transient.js";

export type OutboxStatus = "idle" | "sending" | "offline" | "retrying" | "paused";

/** How often it tries while the browser says that there is no network. It may be wrong. */
const OFFLINE_MS = 30_000;
/** After a silence this long, another tab may have taken this one's turn. */
const DOUBT_MS = 4000;

/** What the sender asks of the records. */
export interface Post {
  /** Whether this page answers for the item, and has read what there is. */
  isMine(item: Item): boolean;
  setUnsent(item: Item, isUnsent: boolean): void;
  /** Resolves when the line has been compared with what is stored. */
  check(): Promise<void> | undefined;
  /** Its status has changed, or it waits for another tab. */
  stirred(): void;
}

/** How sending one action is going. */
class Progress {
  readonly sleepers = new Set<() => void>();
  /** Set while it waits after a failure. `isAsked` if the server has said how long. */
  rest?: { timer: ReturnType<typeof setTimeout>; isAsked: boolean };
  attempts = 0;
  /** How often the handler has turned down an answer. */
  reruns = 0;
  /** The number of `flush()` calls there had been when the last attempt left. */
  flushes = 0;
  /** When its turn was last compared with what is stored. */
  checked = 0;
  error: unknown;
}

/** Gives actions their turns, one at a time in each lane, and tries each effect until it is answered. */
export class Sender {
  readonly #progress = new Map<Item, Progress>();
  #failing?: Progress;
  #paused = false;
  #flushes = 0;
  /** Set while it sends whatever `navigator.onLine` says. */
  #defiant = false;
  #slowTimer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly line: Line,
    private readonly post: Post,
    private readonly transient: (error: unknown) => unknown,
  ) {
    line.onTurn = (item) => this.#rouse(item);
  }

  get isOffline(): boolean {
    return globalThis.navigator?.onLine === false && !this.#defiant;
  }

  /** How it is getting on, if it has anything to send. */
  get status(): OutboxStatus {
    if (this.#paused) return "paused";
    return this.isOffline ? "offline" : this.#failing ? "retrying" : "sending";
  }

  /** The last transient error, until that action is through. */
  get error(): unknown {
    return this.#failing?.error;
  }

  hasTried(item: Item): boolean {
    return !!this.#progress.get(item)?.attempts;
  }

  /** Tries again now, whatever the browser or the server has said. */
  flush(): void {
    this.#flushes++;
    this.#paused = false;
    this.#defiant = true;
    this.#endRests(true);
  }

  readonly onNetwork = ({ type }: Event): void => {
    this.#defiant = false;
    if (type === "online") this.#endRests(false);
    else this.wake();
  };

  /** Has each action whose turn it is look again at whether it can go. */
  wake(): void {
    for (const item of this.line.firsts) this.#rouse(item);
    this.#stir();
  }

  async send(
    item: Item,
    run: Run,
    attempt: Attempt,
    next: (attempt: Attempt) => Promise<unknown>,
  ): Promise<unknown> {
    const progress = this.#progressOf(item, run);
    for (let number = progress.reruns + 1; ; number++) {
      await this.#turn(item, run, progress);
      if (run.outcome) return;
      progress.attempts++;
      progress.flushes = this.#flushes;
      const began = Date.now();
      const [result] = await Promise.allSettled([next({ ...attempt, number })]);
      if (Date.now() - began > DOUBT_MS) await this.post.check();
      // The tab that has taken it over will tell how it ends.
      if (run.outcome || !this.post.isMine(item)) continue;
      if (result.status === "fulfilled") return result.value;
      if (!this.#forgives(progress, result.reason, number)) throw result.reason;
    }
  }

  /** Says whether an error that the handler let out is one to try again for. */
  forgivesHandler(item: Item, error: unknown): boolean {
    const progress = this.#progress.get(item)!;
    return this.#forgives(progress, error, ++progress.reruns);
  }

  #progressOf(item: Item, run: Run): Progress {
    return ensure(this.#progress, item, () => {
      const progress = new Progress();
      run.on("end", () => {
        clearTimeout(progress.rest?.timer);
        this.#progress.delete(item);
        if (this.#failing === progress) this.#failing = undefined;
        if (!this.#progress.size) {
          this.#paused = this.#defiant = false;
          this.#slowTimer = void clearTimeout(this.#slowTimer);
        }
        callEach(progress.sleepers, undefined);
        this.line.notify();
      });
      return progress;
    });
  }

  #mayGo(item: Item, { rest }: Progress): boolean {
    const isFirst = this.line.first(item.lane) === item;
    return isFirst && !rest && !this.#paused && !this.isOffline && this.post.isMine(item);
  }

  /** Resolves when it is the item's turn by what is stored, too, and its record says that it may have left. */
  async #turn(item: Item, run: Run, progress: Progress): Promise<void> {
    const { post } = this;
    while (!run.outcome) {
      if (!this.#mayGo(item, progress)) {
        await this.#sleep(item, progress);
        continue;
      }
      const { isUnsent } = item;
      const began = Date.now();
      if (!isUnsent && began - progress.checked < DOUBT_MS && progress.attempts) return;
      if (isUnsent) post.setUnsent(item, false);
      progress.checked = began;
      await post.check();
      if (run.outcome || (this.#mayGo(item, progress) && Date.now() - began < DOUBT_MS)) return;
      if (isUnsent && !progress.attempts) post.setUnsent(item, true);
    }
  }

  #sleep(item: Item, { sleepers }: Progress): Promise<void> {
    const first = this.line.first(item.lane);
    if (first && !this.post.isMine(first)) this.post.stirred();
    this.#armSlowTimer();
    return new Promise((resolve) => {
      const wake = (): void => resolve(void sleepers.delete(wake));
      sleepers.add(wake);
    });
  }

  #armSlowTimer(): void {
    if (!this.isOffline || !this.#progress.size) return;
    this.#slowTimer ??= setTimeout(() => {
      this.#slowTimer = undefined;
      this.#defiant = true;
      this.wake();
    }, OFFLINE_MS);
  }

  #rouse(item: Item): void {
    const progress = this.#progress.get(item);
    if (progress && this.#mayGo(item, progress)) callEach(progress.sleepers, undefined);
  }

  #endRests(evenIfAsked: boolean): void {
    for (const progress of this.#progress.values()) {
      if (evenIfAsked || !progress.rest?.isAsked)
        progress.rest = void clearTimeout(progress.rest?.timer);
    }
    this.wake();
  }

  #forgives(progress: Progress, error: unknown, failures: number): boolean {
    const verdict = statusOf(error) === 401 ? "pause" : this.#judge(error);
    if (!verdict) return false;
    progress.error = error;
    this.#failing = progress;
    // A flush since the request left may have come with a new token.
    if (progress.flushes === this.#flushes) {
      const asked = retryAfter(error);
      this.#defiant = false;
      clearTimeout(progress.rest?.timer);
      if (verdict === "pause") this.#paused = true;
      else {
        const end = (): void => ((progress.rest = undefined), this.wake());
        progress.rest = { timer: setTimeout(end, asked ?? backoff(failures)), isAsked: !!asked };
      }
    }
    this.#stir();
    return true;
  }

  /** A bug in the user's test must not cost an edit. */
  #judge(error: unknown): unknown {
    try {
      return this.transient(error);
    } catch (bug) {
      console.error(bug);
      return isTransient(error);
    }
  }

  #stir(): void {
    this.#armSlowTimer();
    this.post.stirred();
    this.line.notify();
  }
}
