import { PAGE_START, batch, isObject, now } from "../extension.js";
import { abandonIds, expectId, learnRealIds, statusOfId } from "../ids/across-pages.js";
import { BEFORE_STORED_DATA } from "../storage/stored-caches.js";
import type { OutboxContext } from "./context.js";
import { type Ending, type StoredRecord, createdIdsOf, tempIdsOf } from "./format.js";
import { Item } from "./item.js";
import { mergeAlike } from "./merge.js";
import type { Refusals } from "./refusals.js";

/** A record is removed just after the message of how it ended, which may still be on its way. */
const WAIT_FOR_ENDING_MS = 250;

/** Makes this page's queue agree with what is stored, and with what other tabs say. */
export class Reconciler {
  constructor(
    private readonly outbox: OutboxContext,
    private readonly refusals: Refusals,
  ) {}

  /** Another tab has ended an action. */
  onEnding(ending: Ending): void {
    this.outbox.endings.add(ending);
    const item = this.outbox.queue.get(ending.uuid);
    // This tab may hold the ids without showing the action, as after it retried in another tab.
    if (!item) return learnRealIds(createdIdsOf(ending).filter(({ tempId }) => statusOfId(tempId)));
    if (item.order > ending.at) return;
    batch(() => {
      learnRealIds(createdIdsOf(ending));
      item.apply("end");
      this.#drop(item, { isDone: ending.isDone });
    });
  }

  /** Takes in a record that was read, or that another tab has sent. `isLive` if that tab has only just changed it. Returns its item, if it waits. */
  onRecord(record: StoredRecord, { isLive = false } = {}): Item | undefined {
    const { outbox, refusals } = this;
    const known = outbox.queue.get(record.uuid);
    if (isObject(record.refused)) {
      const isRetriedSince = known && known.order > record.order;
      if (isRetriedSince) return;
      known?.apply("refuse");
      if (known) this.#drop(known);
      refusals.add(record);
      return;
    }
    const isRetry = refusals.remove(record.uuid) !== undefined;
    if (isRetry) for (const id of tempIdsOf(record)) expectId(id);
    // Of its own action, a page knows more than the record does, unless the owner has changed.
    if (known?.run && known.page === record.page && outbox.owns(known)) return known;
    const item = known ?? new Item(record);
    item.record = record;
    item.apply("reappear");
    // An action whose turn comes at once is first announced when its request is about to leave.
    const wasUnsentJustNow =
      item.isUnsent || (isLive && (!known || item.lastSeenUnsentAt !== undefined));
    if (wasUnsentJustNow && !item.run?.sent) item.lastSeenUnsentAt = now();
    outbox.queue.put(item);
    if (item.action) learnRealIds(createdIdsOf(record));
    this.markIfSent(item);
    mergeAlike(outbox, item);
    return item;
  }

  /** A record that was stored has gone, and no tab has said how its action ended. */
  onVanish(item: Item): void {
    if (item.state === "missing") return;
    this.outbox.queue.transition(item, "vanish");
    // With no word the action is rolled back. The entries that it changed refetch, and show the truth.
    const giveUp = (): void => {
      if (item.state === "missing") this.#drop(item);
    };
    if (item.run) setTimeout(giveUp, WAIT_FOR_ENDING_MS);
    else giveUp();
  }

  /**
   * Tells a run that another page may have sent its request, so new data may already include it.
   * A record in format 1 may have no `unsent` field. Its page sent only its first action in a lane.
   */
  markIfSent(item: Item): void {
    const { run, page } = item;
    if (!run || run.sent || item.isUnsent) return;
    const firstOfPage = this.outbox.queue.lane(item.lane).find((other) => other.page === page);
    if (firstOfPage !== item && !this.outbox.settings.parallel) return;
    const mayBeCached = this.outbox.maybeCached.read().includes(item.uuid);
    run.send(item.lastSeenUnsentAt ?? (mayBeCached ? BEFORE_STORED_DATA : PAGE_START));
  }

  /** Moves the actions made before the first read behind all that it found, in case the clock was set back. */
  moveBehindStored(own: readonly Item[], isEarlier: (item: Item) => boolean): void {
    const { outbox } = this;
    const isAhead = (item: Item): boolean => item.order > own[0]!.order && isEarlier(item);
    if (!own.length || !outbox.queue.all.some(isAhead)) return;
    for (const item of own) {
      if (item.run)
        outbox.updateRecord(item, { ...item.record, order: now(outbox.queue.newestOrder) });
    }
  }

  #drop(item: Item, { isDone = false } = {}): void {
    const wasOnScreen = item.run !== undefined;
    if (isDone) item.finishRun();
    else item.abortRun();
    this.outbox.queue.delete(item);
    // A run gives up its ids when it ends. With no run, those who wait for them must be told here.
    if (!wasOnScreen) abandonIds(item.tempIds);
  }
}
