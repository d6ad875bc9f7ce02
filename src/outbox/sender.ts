/** The sender of an outbox. Before each attempt it makes sure that the storage agrees whose turn it is. */
import type { Run } from "../extension.js";
import type { Delivery } from "../network/delivery.js";
import type { Retry, RetryPolicy } from "../network/retry-policy.js";
import { type OutboxStatus, type Parallel, Sender } from "../network/sender.js";
import { limitWait } from "../network/transient.js";
import { type StoredRecord, compactRecord } from "./format.js";
import type { Item } from "./item.js";
import type { SendQueue } from "./send-queue.js";

export type { OutboxStatus };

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

export class OutboxSender extends Sender<Item> {
  /** For each delivery: whether its turn was checked against the storage too long ago to rely on. */
  readonly #isCheckOld = new WeakMap<Delivery<Item>, () => boolean>();

  constructor(
    private readonly queue: SendQueue,
    private readonly host: SenderHost,
    transient: RetryPolicy["transient"],
    parallel?: Parallel<Item>,
  ) {
    super({ transient, maxRetries: Infinity }, parallel);
    queue.onFirstInLane = (item) => {
      this.wakeLaneOf(item);
      // The host starts to watch whether the tab whose turn it is still answers.
      if (!host.maySend(item)) host.onSenderChange();
    };
  }

  hasTried(item: Item): boolean {
    return !!this.deliveries.get(item)?.attempts;
  }

  /** Returns whether an error that the handler threw after an effect is one to try again for. */
  retriesHandlerError(item: Item, error: unknown): boolean {
    const delivery = this.deliveries.get(item)!;
    delivery.handlerErrors++;
    return !!this.retries(delivery, error);
  }

  protected firstItems(): Item[] {
    return this.queue.firstItems;
  }

  protected laneOf(item: Item): Iterable<Item> {
    return this.queue.blocking(item.lane);
  }

  protected maySend(item: Item): boolean {
    return this.host.maySend(item) && !this.queue.mayOvertake(item);
  }

  protected onChange(): void {
    this.host.onSenderChange();
    this.queue.notify();
  }

  protected async takeTurn(
    delivery: Delivery<Item>,
    attempt: () => Promise<PromiseSettledResult<unknown>>,
  ): Promise<PromiseSettledResult<unknown> | undefined> {
    const { item, run } = delivery;
    const wasUnsent = item.isUnsent;
    const isChecked = !wasUnsent && delivery.attempts && !this.#isCheckOld.get(delivery)!();
    if (!isChecked) {
      // The record must say that a request may have left before one does.
      if (wasUnsent) this.#setUnsent(item, undefined);
      const isCheckOld = startStopwatch();
      this.#isCheckOld.set(delivery, isCheckOld);
      await this.host.checkTurn(item);
      if (run.outcome) return undefined;
      if (!this.isDue(delivery) || isCheckOld()) {
        if (wasUnsent && !delivery.attempts) this.#setUnsent(item, item.page);
        return undefined;
      }
    }

    if (!delivery.attempts) this.host.onFirstAttempt(item);
    const hasRiskedTakeover = startStopwatch();
    const result = await attempt();
    if (hasRiskedTakeover()) await this.host.checkStorage();
    // If another tab has taken the action over, that tab will say how it ends.
    return this.host.maySend(item) ? result : undefined;
  }

  protected override startDelivery(item: Item, run: Run): Delivery<Item> {
    const delivery = super.startDelivery(item, run);
    delivery.wasSentBefore = !item.isUnsent;
    const ms = limitWait((item.record.notBefore ?? 0) - Date.now());
    if (ms) super.backOff(delivery, { ms, isRetryAfter: true });
    return delivery;
  }

  /** A wait that the server has asked for also holds for the page that sends the action after a reload. */
  protected override backOff(delivery: Delivery<Item>, retry: Exclude<Retry, "pause">): void {
    super.backOff(delivery, retry);
    const { item } = delivery;
    if (retry.isRetryAfter)
      this.host.updateRecord(item, { ...item.record, notBefore: Date.now() + retry.ms });
  }

  #setUnsent(item: Item, unsent: StoredRecord["unsent"]): void {
    this.host.updateRecord(item, compactRecord({ ...item.record, unsent }));
  }
}
