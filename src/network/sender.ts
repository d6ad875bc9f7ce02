/**
 * Gives waiting actions their turns, and tries each effect until it is answered. An outbox and a
 * `sync` with no storage each extend it. `schedule.ts` says whose turn it is, and `retry-policy.ts`
 * what follows a failure.
 *
 * | Status     | Means                                | Ends with                                  |
 * | ---------- | ------------------------------------ | ------------------------------------------ |
 * | `sending`  | Actions go as their turns come       |                                            |
 * | `retrying` | An action waits after a failure      | that action                                |
 * | `offline`  | The browser says it has no network   | `online`, `flush()`, or a try after 30 s   |
 * | `paused`   | The server wants a new sign-in       | `flush()`                                  |
 */
import { type Attempt, type Run, ensure } from "../extension.js";
import { Delivery } from "./delivery.js";
import { type Retry, type RetryPolicy, planRetry } from "./retry-policy.js";
import { type Claims, unblocked } from "./schedule.js";
import { statusOf } from "./transient.js";

export type OutboxStatus = "idle" | "sending" | "offline" | "retrying" | "paused";

/** How often the sender tries while the browser says that there is no network. The browser may be wrong. */
const OFFLINE_RETRY_MS = 30_000;

/** Lets several actions of one lane be sent at once. */
export interface Parallel<Item> {
  readonly limit: number;
  claimsOf(item: Item): Claims | undefined;
}

export abstract class Sender<Item> {
  protected readonly deliveries = new Map<Item, Delivery<Item>>();
  readonly #inFlight = new Set<Delivery<Item>>();
  readonly #failing = new Set<Delivery<Item>>();
  /** The last request that got no answer, or a 401. Until one is answered, one at a time is sent. */
  #unanswered?: Delivery<Item>;
  #isPaused = false;
  #flushCount = 0;
  /** Set while the sender tries whatever `navigator.onLine` says. */
  #ignoresOffline = false;
  #offlineTimer?: ReturnType<typeof setTimeout>;
  #isWakeDue = false;

  constructor(
    private readonly policy: RetryPolicy,
    private readonly parallel?: Parallel<Item>,
  ) {}

  /** The first action of each lane. */
  protected abstract firstItems(): Item[];
  /** The actions that wait in the same lane as this one, oldest first. */
  protected abstract laneOf(item: Item): Iterable<Item>;
  /** The status has changed. */
  protected abstract onChange(): void;
  /** Whether it is for this page to send the action. */
  protected abstract maySend(item: Item): boolean;
  /** Makes the attempt whose turn has come. It gives `undefined` if the turn has to be waited for again. */
  protected abstract takeTurn(
    delivery: Delivery<Item>,
    attempt: () => Promise<PromiseSettledResult<unknown>>,
  ): Promise<PromiseSettledResult<unknown> | undefined>;

  get isOffline(): boolean {
    return globalThis.navigator?.onLine === false && !this.#ignoresOffline;
  }

  /** The status for when there is something to send. */
  get status(): OutboxStatus {
    if (this.#isPaused) return "paused";
    if (this.isOffline) return "offline";
    return this.#failing.size ? "retrying" : "sending";
  }

  /** The last transient error, until that action has ended. */
  get error(): unknown {
    return [...this.#failing].at(-1)?.error;
  }

  deliveryOf(item: Item | undefined): Delivery<Item> | undefined {
    return this.deliveries.get(item!);
  }

  /** Tries again now, whatever the browser or the server has said. */
  flush(): void {
    this.#flushCount++;
    this.#isPaused = false;
    this.#ignoresOffline = true;
    for (const delivery of this.#failing) delivery.endBackoff();
    this.wake();
  }

  /** For the window's `online` and `offline` events. */
  onNetworkChange({ type }: Event): void {
    this.#ignoresOffline = false;
    for (const delivery of this.#failing) {
      if (type === "online" && !delivery.backoff?.isRetryAfter) delivery.endBackoff();
    }
    this.wake();
  }

  /** Has each lane check again what can be sent. */
  wake(): void {
    for (const item of this.firstItems()) this.wakeLaneOf(item);
    this.#changed();
  }

  /** In parallel, finding the turns may take a pass over the lane, so a burst of changes shares one. */
  wakeLaneOf(item: Item): void {
    const wakeNow = (): void => {
      this.#isWakeDue = false;
      for (const delivery of this.#dueIn(this.laneOf(item))) delivery.wake();
    };
    if (!this.parallel) return wakeNow();
    if (!this.#isWakeDue) queueMicrotask(wakeNow);
    this.#isWakeDue = true;
  }

  async send(
    item: Item,
    run: Run,
    attempt: Attempt,
    next: (attempt: Attempt) => Promise<unknown>,
  ): Promise<unknown> {
    const delivery = ensure(this.deliveries, item, () => this.startDelivery(item, run));
    let number = delivery.handlerErrors;
    const makeAttempt = async (): Promise<PromiseSettledResult<unknown>> => {
      number++;
      delivery.attempts++;
      delivery.flushCountAtSend = this.#flushCount;
      this.#inFlight.add(delivery);
      const [result] = await Promise.allSettled([next({ ...attempt, number })]);
      this.#inFlight.delete(delivery);
      return result;
    };

    if (this.parallel) await this.#sleep(delivery);
    while (!run.outcome) {
      if (!this.isDue(delivery)) {
        await this.#sleep(delivery);
        continue;
      }
      const result = await this.takeTurn(delivery, makeAttempt);
      if (!result || run.outcome) continue;
      this.#unanswered = undefined;
      if (result.status === "fulfilled") return result.value;
      if (!this.retries(delivery, result.reason)) throw result.reason;
    }
  }

  protected startDelivery(item: Item, run: Run): Delivery<Item> {
    const delivery = new Delivery(item, run);
    run.on("end", () => this.#endDelivery(delivery));
    return delivery;
  }

  protected isDue(delivery: Delivery<Item>): boolean {
    return this.#dueIn(this.laneOf(delivery.item)).includes(delivery);
  }

  /** If an error is one to try again for, waits or pauses, and returns how. */
  protected retries(delivery: Delivery<Item>, error: unknown): Retry | undefined {
    const { failures, wasSentBefore, attempts } = delivery;
    const isRepeat = wasSentBefore || attempts > 1;
    const retry = planRetry(error, { earlier: failures, isRepeat }, this.policy);
    if (!retry) return undefined;
    delivery.error = error;
    this.#failing.delete(delivery);
    this.#failing.add(delivery);
    if (retry !== "pause") failures.push(statusOf(error));
    if (retry === "pause" || !statusOf(error)) this.#unanswered = delivery;

    // A flush since the request left may have come with a new token, so then the retry is at once.
    if (delivery.flushCountAtSend === this.#flushCount) {
      this.#ignoresOffline = false;
      if (retry === "pause") this.#isPaused = true;
      else this.backOff(delivery, retry);
    }
    this.wakeLaneOf(delivery.item);
    this.#changed();
    return retry;
  }

  protected backOff(delivery: Delivery<Item>, { ms, isRetryAfter }: Exclude<Retry, "pause">): void {
    delivery.endBackoff();
    const timer = setTimeout(() => {
      delivery.endBackoff();
      this.wake();
    }, ms);
    delivery.backoff = { timer, isRetryAfter };
    this.#failing.add(delivery);
  }

  /** The deliveries of a lane that may make an attempt now. */
  #dueIn(lane: Iterable<Item>): Delivery<Item>[] {
    const { parallel } = this;
    const unanswered = parallel && this.#unanswered;
    if (this.#isPaused || this.isOffline || unanswered?.backoff) return [];
    const isServerThere = parallel && !unanswered && globalThis.navigator?.onLine !== false;
    const limit = isServerThere ? parallel.limit : 1;
    const inFlight = parallel ? [...this.#inFlight] : [];

    const due: Delivery<Item>[] = [];
    let isUnansweredDue = false;
    for (const item of unblocked(lane, parallel?.claimsOf)) {
      if (inFlight.length + due.length >= limit) break;
      const delivery = this.deliveries.get(item);
      if (!delivery || delivery.backoff || inFlight.includes(delivery)) continue;
      // The fault may lie with that one request, so another goes first to find out.
      if (delivery === unanswered && !statusOf(delivery.error)) isUnansweredDue = true;
      else if (this.maySend(item)) due.push(delivery);
    }
    if (isUnansweredDue && !due.length) due.push(unanswered!);
    return [...inFlight, ...due];
  }

  #sleep(delivery: Delivery<Item>): Promise<void> {
    this.#startOfflineTimer();
    if (this.parallel) this.wakeLaneOf(delivery.item);
    return delivery.sleep();
  }

  #endDelivery(delivery: Delivery<Item>): void {
    delivery.endBackoff();
    this.deliveries.delete(delivery.item);
    this.#inFlight.delete(delivery);
    this.#failing.delete(delivery);
    if (!this.deliveries.size) {
      this.#isPaused = false;
      this.#ignoresOffline = false;
      this.#unanswered = undefined;
      clearTimeout(this.#offlineTimer);
      this.#offlineTimer = undefined;
    }
    delivery.wake();
    if (this.parallel) this.wakeLaneOf(delivery.item);
    this.onChange();
  }

  #startOfflineTimer(): void {
    if (!this.deliveries.size || !this.isOffline) return;
    this.#offlineTimer ??= setTimeout(() => {
      this.#offlineTimer = undefined;
      this.#ignoresOffline = true;
      this.wake();
    }, OFFLINE_RETRY_MS);
  }

  #changed(): void {
    this.#startOfflineTimer();
    this.onChange();
  }
}
