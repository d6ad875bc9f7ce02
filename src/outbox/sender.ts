import { type Attempt, type Run, callEach, ensure } from "../extension.js";
import { type StoredRecord, compactRecord } from "./format.js";
import type { Item } from "./item.js";
import type { SendQueue } from "./send-queue.js";
import {
  MAX_RETRIES_OF_409,
  backoff,
  judgeError,
  limitWait,
  retryAfter,
  statusOf,
} from "../network/transient.js";

export type OutboxStatus = "idle" | "sending" | "offline" | "retrying" | "paused";

/** How often the sender tries while the browser says that there is no network. The browser may be wrong. */
const OFFLINE_RETRY_MS = 30_000;
/** A tab that was silent this long may have had its records taken over by another. */
const TAKEOVER_RISK_MS = 4000;

/**
 * Returns a function that says whether that much time has passed. It asks both clocks, since the
 * wall clock can be set back, and the other may stop while the computer sleeps.
 */
function startStopwatch(): () => boolean {
  const wallStart = Date.now();
  const steadyStart = performance.now();
  return () => Math.max(Date.now() - wallStart, performance.now() - steadyStart) > TAKEOVER_RISK_MS;
}

/** What the sender needs of its outbox. */
export interface SenderHost {
  /** Whether this page owns the item, and has read what else is stored. */
  maySend(item: Item): boolean;
  updateRecord(item: Item, record: StoredRecord): void;
  /** Resolves when the queue has been compared with what is stored. */
  checkStorage(): Promise<void> | undefined;
  /** Like `checkStorage`, but reads no more than it takes to tell whether it is this item's turn. */
  checkTurn(item: Item): Promise<void> | undefined;
  /** The item's first request is about to leave. */
  onFirstAttempt(item: Item): void;
  /** The sender's status has changed, or it waits for another tab. */
  onSenderChange(): void;
}

/** How the sending of one action is going. */
class Delivery {
  /** What resumes each effect that waits for the action's turn. */
  readonly waiters = new Set<() => void>();
  /** Set during the pause after a failure. `isRetryAfter` if the server has said how long it is. */
  backoff?: { timer: ReturnType<typeof setTimeout>; isRetryAfter: boolean };
  attempts = 0;
  /** How often the handler has thrown after an effect resolved. */
  handlerErrors = 0;
  /** How many calls of `flush()` there had been when the last attempt left. */
  flushCountAtSend = 0;
  /** Whether the action's turn was checked against the storage too long ago to rely on. */
  isCheckOld = (): boolean => true;
  /** How many 409s have been put down to a request that the server was still working on. */
  conflictRetries = 0;
  error: unknown;

  /** `wasSentBefore` is set if another page may have sent the request already. */
  constructor(
    readonly item: Item,
    private readonly wasSentBefore: boolean,
  ) {}

  get isRepeat(): boolean {
    return this.wasSentBefore || this.attempts > 1;
  }

  endBackoff(): void {
    clearTimeout(this.backoff?.timer);
    this.backoff = undefined;
  }
}

/** Gives actions their turns, one at a time in each lane, and tries each effect until it is answered. */
export class Sender {
  readonly #deliveries = new Map<Item, Delivery>();
  #failing?: Delivery;
  #isPaused = false;
  #flushCount = 0;
  /** Set while the sender tries whatever `navigator.onLine` says. */
  #ignoresOffline = false;
  #offlineTimer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly queue: SendQueue,
    private readonly host: SenderHost,
    private readonly transient: (error: unknown) => unknown,
  ) {
    queue.onFirstInLane = (item) => this.#onFirstInLane(item);
  }

  get isOffline(): boolean {
    return globalThis.navigator?.onLine === false && !this.#ignoresOffline;
  }

  /** The status for when there is something to send. */
  get status(): OutboxStatus {
    if (this.#isPaused) return "paused";
    if (this.isOffline) return "offline";
    return this.#failing ? "retrying" : "sending";
  }

  /** The last transient error, until that action has ended. */
  get error(): unknown {
    return this.#failing?.error;
  }

  hasTried(item: Item): boolean {
    return !!this.#deliveries.get(item)?.attempts;
  }

  /** Tries again now, whatever the browser or the server has said. */
  flush(): void {
    this.#flushCount++;
    this.#isPaused = false;
    this.#ignoresOffline = true;
    for (const delivery of this.#deliveries.values()) delivery.endBackoff();
    this.wake();
  }

  /** For the window's `online` and `offline` events. */
  onNetworkChange({ type }: Event): void {
    this.#ignoresOffline = false;
    for (const delivery of this.#deliveries.values()) {
      if (type === "online" && !delivery.backoff?.isRetryAfter) delivery.endBackoff();
    }
    this.wake();
  }

  /** Has the first action of each lane check again whether it can be sent. */
  wake(): void {
    for (const item of this.queue.firstItems) this.#resumeIfDue(item);
    this.#changed();
  }

  async send(
    item: Item,
    run: Run,
    attempt: Attempt,
    next: (attempt: Attempt) => Promise<unknown>,
  ): Promise<unknown> {
    const delivery = this.#deliveryOf(item, run);
    for (let number = delivery.handlerErrors + 1; ; number++) {
      await this.#waitForTurn(item, run, delivery);
      if (run.outcome) return;
      if (!delivery.attempts) this.host.onFirstAttempt(item);
      delivery.attempts++;
      delivery.flushCountAtSend = this.#flushCount;
      const hasRiskedTakeover = startStopwatch();
      const [result] = await Promise.allSettled([next({ ...attempt, number })]);
      if (hasRiskedTakeover()) await this.host.checkStorage();
      // If another tab has taken the action over, that tab will say how it ends.
      if (run.outcome || !this.host.maySend(item)) continue;
      if (result.status === "fulfilled") return result.value;
      if (!this.#planRetry(delivery, result.reason, number)) throw result.reason;
    }
  }

  /** Returns whether an error that the handler threw after an effect is one to try again for. */
  retriesHandlerError(item: Item, error: unknown): boolean {
    const delivery = this.#deliveries.get(item)!;
    delivery.handlerErrors++;
    return this.#planRetry(delivery, error, delivery.handlerErrors);
  }

  #deliveryOf(item: Item, run: Run): Delivery {
    return ensure(this.#deliveries, item, () => {
      const delivery = new Delivery(item, !item.isUnsent);
      const retryAfterMs = limitWait((item.record.notBefore ?? 0) - Date.now());
      if (retryAfterMs) {
        this.#failing = delivery;
        this.#backOff(delivery, retryAfterMs, 0);
      }
      run.on("end", () => this.#endDelivery(item, delivery));
      return delivery;
    });
  }

  #endDelivery(item: Item, delivery: Delivery): void {
    delivery.endBackoff();
    this.#deliveries.delete(item);
    if (this.#failing === delivery) this.#failing = undefined;
    if (!this.#deliveries.size) {
      this.#isPaused = false;
      this.#ignoresOffline = false;
      clearTimeout(this.#offlineTimer);
      this.#offlineTimer = undefined;
    }
    callEach(delivery.waiters, undefined);
    this.queue.notify();
  }

  #isDue(item: Item, delivery: Delivery): boolean {
    const isStopped = this.#isPaused || this.isOffline || delivery.backoff;
    const hasTurn = this.queue.firstIn(item.lane) === item && !this.queue.mayOvertake(item);
    return !isStopped && hasTurn && this.host.maySend(item);
  }

  /** Resolves when the storage agrees that it is the item's turn, and its record says that it may have been sent. */
  async #waitForTurn(item: Item, run: Run, delivery: Delivery): Promise<void> {
    while (!run.outcome) {
      if (!this.#isDue(item, delivery)) {
        await this.#sleep(delivery);
        continue;
      }
      const wasUnsent = item.isUnsent;

      if (!wasUnsent && delivery.attempts && !delivery.isCheckOld()) return;
      if (wasUnsent) this.#setUnsent(item, undefined);
      delivery.isCheckOld = startStopwatch();
      await this.host.checkTurn(item);
      if (run.outcome || (this.#isDue(item, delivery) && !delivery.isCheckOld())) return;
      if (wasUnsent && !delivery.attempts) this.#setUnsent(item, item.page);
    }
  }

  #setUnsent(item: Item, unsent: StoredRecord["unsent"]): void {
    this.host.updateRecord(item, compactRecord({ ...item.record, unsent }));
  }

  #sleep({ waiters }: Delivery): Promise<void> {
    this.#startOfflineTimer();
    return new Promise((resolve) => {
      const resume = (): void => {
        waiters.delete(resume);
        resolve();
      };
      waiters.add(resume);
    });
  }

  /** If the turn is another tab's, the host starts to watch whether that tab still answers. */
  #onFirstInLane(item: Item): void {
    if (this.host.maySend(item)) this.#resumeIfDue(item);
    else this.host.onSenderChange();
  }

  #resumeIfDue(item: Item): void {
    const delivery = this.#deliveries.get(item);
    if (delivery && this.#isDue(item, delivery)) callEach(delivery.waiters, undefined);
  }

  #startOfflineTimer(): void {
    if (!this.isOffline || !this.#deliveries.size) return;
    this.#offlineTimer ??= setTimeout(() => {
      this.#offlineTimer = undefined;
      this.#ignoresOffline = true;
      this.wake();
    }, OFFLINE_RETRY_MS);
  }

  /** If an error is transient, backs off or pauses, and returns `true`. */
  #planRetry(delivery: Delivery, error: unknown, failures: number): boolean {
    const verdict = judgeError(error, this.transient) || this.#retriesConflict(delivery, error);
    if (!verdict) return false;
    delivery.error = error;
    this.#failing = delivery;
    // A flush since the request left may have come with a new token, so then the retry is at once.
    if (delivery.flushCountAtSend === this.#flushCount) {
      const retryAfterMs = retryAfter(error);
      this.#ignoresOffline = false;
      delivery.endBackoff();
      if (verdict === "pause") this.#isPaused = true;
      else this.#backOff(delivery, retryAfterMs, failures);
      // The wait also holds for the page that sends the action after a reload.
      const { item } = delivery;
      if (retryAfterMs)
        this.host.updateRecord(item, { ...item.record, notBefore: Date.now() + retryAfterMs });
    }
    this.#changed();
    return true;
  }

  #retriesConflict(delivery: Delivery, error: unknown): boolean {
    if (statusOf(error) !== 409 || !delivery.isRepeat) return false;
    delivery.conflictRetries++;
    return delivery.conflictRetries <= MAX_RETRIES_OF_409;
  }

  #backOff(delivery: Delivery, retryAfterMs: number | undefined, failures: number): void {
    const timer = setTimeout(
      () => {
        delivery.endBackoff();
        this.wake();
      },
      retryAfterMs ?? backoff(failures),
    );
    delivery.backoff = { timer, isRetryAfter: retryAfterMs !== undefined };
  }

  #changed(): void {
    this.#startOfflineTimer();
    this.host.onSenderChange();
    this.queue.notify();
  }
}
