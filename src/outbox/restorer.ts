import { type Run, batch, rememberServedState } from "../extension.js";
import { type Id, abandonIds, expectId, isIdInUse } from "../ids/across-pages.js";
import { type OutboxContext, dispatchRecord } from "./context.js";
import { isIdentifiedId, tempIdsOf, toRefusal } from "./format.js";
import type { Item } from "./item.js";
import { type Refusals, causeOf } from "./refusals.js";
import { backoff } from "../network/transient.js";

/** A handler may throw until the page has loaded what it reads, so it is tried this often. */
const MAX_RESTORE_ATTEMPTS = 4;

/** Puts on this page's screen the actions that were dispatched on another page. */
export class Restorer {
  /** The item that is being dispatched right now. */
  dispatching?: Item;

  constructor(
    private readonly outbox: OutboxContext,
    private readonly refusals: Refusals,
  ) {}

  restore(): void {
    const { queue, engine } = this.outbox;
    const items = queue.all;
    if (!items.some((item) => this.#isDue(item))) return;
    rememberServedState(engine);

    const creators = new Map<Id, Item>();
    for (const item of items) for (const id of item.tempIds) creators.set(id, item);
    const overtaken = this.outbox.overtaken.read();
    let laterRuns = items.flatMap(({ run }) => run ?? []);
    batch(() => {
      for (const item of items) {
        if (item.run && item.run === laterRuns[0]) laterRuns = laterRuns.slice(1);
        if (!this.#isDue(item) || !queue.has(item)) continue;
        if (!item.action) this.#giveUp(item, item.problem);
        else if (overtaken.includes(item.uuid)) this.#refuseOvertaken(item);
        else if (this.#prepareIds(item, creators)) this.#dispatch(item, laterRuns);
      }
    });
  }

  /** A restored handler has thrown before it sent anything. That is no answer from the server. */
  onHandlerError(item: Item, error: unknown): void {
    const { outbox } = this;
    const isOwned = outbox.owns(item);
    item.apply(isOwned ? "backOff" : "hide");
    item.abortRun();
    if (!isOwned) return;
    item.restoreFailures++;
    if (item.restoreFailures >= MAX_RESTORE_ATTEMPTS || this.#holdsUpNewEdit(item)) {
      return this.#refuse(item, error);
    }
    setTimeout(() => this.#tryAgain(item), backoff(item.restoreFailures));
  }

  /** The user has made an edit. An action that is backing off ahead of it gets its last try now. */
  onNewEdit(item: Item): void {
    const first = this.outbox.queue.firstIn(item.lane);
    if (first?.state === "backingOff") queueMicrotask(() => this.#tryAgain(first));
  }

  #tryAgain(item: Item): void {
    item.apply("resume");
    this.outbox.restore();
  }

  #holdsUpNewEdit(item: Item): boolean {
    return this.outbox.queue.lane(item.lane).some(({ isFromOtherPage }) => !isFromOtherPage);
  }

  /** Keeps an action in `refused`, whatever the option says, since only the user can decide about it now. */
  #refuse(item: Item, error: unknown): void {
    this.outbox.end(item, { isDone: false, refusal: toRefusal(item.action![0], error) });
    this.outbox.settings.report("could not send a stored action, which is now in refused", error);
  }

  #refuseOvertaken(item: Item): void {
    if (!this.outbox.owns(item)) return item.apply("hide");
    this.#refuse(item, new Error("Newer changes were saved while this one could not be sent."));
  }

  #isDue(item: Item): boolean {
    if (item.run || item.state !== "waiting") return false;
    return this.outbox.owns(item) || (this.outbox.settings.share && !!item.action);
  }

  #giveUp(item: Item, problem?: unknown): void {
    this.outbox.queue.transition(item, "giveUp");
    if (problem) this.outbox.settings.report("has left a stored action as it is", problem);
    abandonIds(item.tempIds);
  }

  /** Returns whether each id that the action needs is real, or has a creation to wait for. */
  #prepareIds(item: Item, creators: Map<Id, Item>): boolean {
    const { outbox } = this;
    for (const id of item.record.needs ?? []) {
      outbox.endings.learnRealId(id);
      const creator = creators.get(id);
      if (isIdentifiedId(id) || (!creator && isIdInUse(id))) continue;
      if (creator && creator.state !== "unsendable") {
        expectId(id);
        continue;
      }
      if (!outbox.owns(item)) return false;
      // The creation may be among the records that this version of the app cannot read.
      if (creator || outbox.queue.all.some(({ action }) => !action)) this.#giveUp(item);
      else this.#endOrphan(item, id);
      return false;
    }
    return true;
  }

  /** Ends a stored action that needs an id which no waiting action is going to make. */
  #endOrphan(item: Item, id: Id): void {
    const { outbox } = this;
    const creation = this.refusals.records.find((record) => tempIdsOf(record).includes(id));
    if (creation) {
      return outbox.end(item, {
        isDone: false,
        refusal: { with: causeOf(creation) ?? creation.uuid },
      });
    }
    const message = `${String(item.action![0])} needs a row whose creation was taken back.`;
    const refusal = outbox.settings.keepsRefused ? { type: undefined, message } : undefined;
    outbox.end(item, { isDone: false, refusal });
    outbox.settings.report("could not send an action", message);
  }

  #dispatch(item: Item, laterRuns: readonly Run[]): void {
    const { engine, queue } = this.outbox;
    this.dispatching = item;
    dispatchRecord(engine, item.record, item.action!, laterRuns);
    this.dispatching = undefined;
    queue.laneChanged(item.lane);
  }
}
