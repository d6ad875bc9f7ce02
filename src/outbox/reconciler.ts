import { batch, isObject, now } from "../extension.js";
import { abandonIds, learnRealIds } from "../ids/across-pages.js";
import type { OutboxContext } from "./context.js";
import { type Ending, type StoredRecord, createdIdsOf } from "./format.js";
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
    if (!item || item.order > ending.at) return;
    batch(() => {
      learnRealIds(createdIdsOf(ending));
      item.apply("end");
      this.#drop(item, { isDone: ending.isDone });
    });
  }

  /** Takes in a record that was read, or that another tab has sent. Returns its item, if it waits. */
  onRecord(record: StoredRecord): Item | undefined {
    const { outbox, refusals } = this;
    const known = outbox.queue.get(record.uuid);
    if (isObject(record.refused)) {
      const isRetriedSince = known && known.order > record.order;
      if (isRetriedSince) return;
      refusals.add(record);
      known?.apply("refuse");
      if (known) this.#drop(known);
      return;
    }
    refusals.remove(record.uuid);
    // Of its own action, a page knows more than the record does, unless the owner has changed.
    if (known?.run && known.page === record.page && outbox.owns(known)) return known;
    const item = known ?? new Item(record);
    item.record = record;
    item.apply("reappear");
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
    const { run, page, order } = item;
    if (!run || item.isUnsent) return;
    const firstOfPage = this.outbox.queue.lane(item.lane).find((other) => other.page === page);
    if (firstOfPage !== item) return;
    const isOnScreen = run.props !== undefined;
    run.send(isOnScreen ? now() : Math.max(order, performance.timeOrigin));
  }

  /** Moves the actions made before the first read behind all that it found, in case the clock was set back. */
  moveBehindStored(own: readonly Item[]): void {
    const { outbox } = this;
    const isAhead = (item: Item): boolean => item.order > Date.now() && !own.includes(item);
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
