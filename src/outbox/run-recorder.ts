import {
  type Keeper,
  type Middleware,
  Reason,
  type Run,
  isSameKey,
  now,
  retryLastEffects,
} from "../extension.js";
import { creationThatOrphaned, idsNeededBy, translate } from "../ids/across-pages.js";
import type { OutboxContext } from "./context.js";
import {
  type Refusal,
  type StoredRecord,
  compactRecord,
  toRefusal,
  toStoredIds,
} from "./format.js";
import { isFinal } from "./item-state.js";
import { type Item, wasDismissed } from "./item.js";
import { mergeAlike } from "./merge.js";
import type { Restorer } from "./restorer.js";
import type { OutboxSender } from "./sender.js";

/** What a recorder needs of its outbox. */
export interface RecorderHost extends OutboxContext {
  readonly sender: OutboxSender;
  readonly restorer: Restorer;
  /** An item's run has ended, and its record stays. */
  onOffScreen(item: Item): void;
}

type OnceValue = StoredRecord["once"][number];

/** Keeps one run's record up to date, sends its effects in their turn, and ends the record with the run. */
export class RunRecorder implements Keeper, Middleware {
  readonly name = "outbox";
  readonly keepAlive = true;
  /** The values that `task.once` has given in this run. */
  readonly #onceValues: OnceValue[] = [];
  /** Set once the handler has shown its first mutations, or has reached an effect. */
  #isOnScreen = false;

  constructor(
    private readonly outbox: RecorderHost,
    readonly item: Item,
    private readonly run: Run,
  ) {
    item.run = run;
    run.keeper = this;
    run.wrap(this);
    run.on("admit", () => this.#onAdmit());
    run.on("start", () => this.#onStart());
    run.on("mutate", () => this.#onScreen());
    run.on("end", () => this.#onEnd());
  }

  once<T>(make: () => T, key: unknown = null): T {
    const hasKey = ([storedKey]: OnceValue): boolean => isSameKey(translate(storedKey), key);
    const callsSoFar = this.#onceValues.filter(hasKey).length;
    const stored = this.item.record.once.filter(hasKey)[callsSoFar];
    const value = stored ? (translate(stored[1]) as T) : make();
    this.#onceValues.push([key, value]);
    if (!stored) this.#updateRecord({ once: [...this.item.record.once, [key, value]] });
    return value;
  }

  idsChanged(): void {
    this.#updateRecord();
  }

  /** A recipe may throw because its row is no longer loaded. The action must still be sent. */
  spares(isAfterRollback: boolean): boolean {
    if (!this.outbox.owns(this.item)) return true;
    return !isAfterRollback && (this.run.restored || this.#isOnScreen);
  }

  handleError(error: unknown): boolean {
    const { outbox, item, run } = this;
    if (outbox.sender.hasTried(item)) {
      const willRetry = outbox.sender.retriesHandlerError(item, error);
      if (willRetry) retryLastEffects(run);
      return willRetry;
    }
    if (run.restored) outbox.restorer.onHandlerError(item, error);
    return run.restored;
  }

  effect: Middleware["effect"] = (_, attempt, next) => {
    this.#onStart();
    this.#onScreen();
    return this.outbox.sender.send(this.item, this.run, attempt, next);
  };

  /** Brings the record up to date with the run, and so with this version of the app. */
  #updateRecord(fields?: Partial<StoredRecord>): void {
    const { outbox, item, run } = this;
    const record = { ...item.record, ...fields };
    const { once, props } = translate({ once: record.once, props: record.props });
    const updated = compactRecord({
      ...record,
      version: outbox.settings.version,
      action: record.action.length > 1 ? [run.name, run.payload] : run.action,
      once,
      props,
      needs: idsNeededBy(run, [run.payload, once, props]),
      ids: toStoredIds(run.identity!.createdIds),
    });
    outbox.updateRecord(item, updated);
  }

  /** Starts the earlier actions of the lane that middleware still delays, so that this one does not overtake them. */
  #onAdmit(): void {
    const { outbox, item } = this;
    if (item.isFromOtherPage) return;
    for (const earlier of outbox.queue.heldBefore(item)) earlier.run?.hurry();
    outbox.restorer.onNewEdit(item);
  }

  /** An action that later ones have passed, as while its own middleware asked the user, goes behind them. */
  #onStart(): void {
    const { item } = this;
    const { queue } = this.outbox;
    if (item.state !== "held") return;
    const isOvertaken = queue.hasStartedAfter(item);
    item.apply("start");
    this.#updateRecord(isOvertaken ? { order: now(queue.newestOrder) } : {});
  }

  #onScreen(): void {
    if (this.#isOnScreen) return;
    this.#isOnScreen = true;
    const { origin } = this.run.identity!;
    if (origin) origin.later = [];
    mergeAlike(this.outbox, this.item);
  }

  #onEnd(): void {
    const { outbox, item, run } = this;
    const outcome = run.outcome!;
    item.run = undefined;
    if (isFinal(item.state)) {
      // Another tab has ended it, or the key was cleared.
      run.followUps?.cancel();
      return outbox.queue.delete(item);
    }
    if (wasDismissed(run) || this.#isOrphanOfStoredCreation()) return outbox.onOffScreen(item);

    const wasUnmounted = outcome.status === "aborted" && outcome.reason === Reason.Unmounted;
    const couldNotStart = outcome.status === "failed" && outbox.restorer.dispatching === item;
    if (wasUnmounted || couldNotStart) {
      // No one has cancelled it, and the server has not answered, so it stays for another page.
      outbox.queue.transition(item, "giveUp");
      return outbox.onOffScreen(item);
    }
    const isDone = outcome.status === "done";
    if (isDone && !outbox.owns(item)) {
      // A handler that has nothing to send in this tab may well have in its own.
      run.followUps?.cancel();
      item.apply("hide");
      return outbox.onOffScreen(item);
    }
    item.record = compactRecord({ ...item.record, ids: toStoredIds(run.identity!.createdIds) });
    const error = outcome.status === "failed" ? outcome.error : undefined;
    outbox.end(item, { isDone, refusal: this.#refusal(), error });
  }

  /** Whether the run was rolled back with a creation that has only left this page's screen. */
  #isOrphanOfStoredCreation(): boolean {
    const { outcome } = this.run;
    if (outcome!.status !== "aborted" || outcome!.reason !== Reason.Orphaned) return false;
    const creation = creationThatOrphaned(this.run);
    return !creation || (wasDismissed(creation) && !isFinal(itemOf(creation)!.state));
  }

  #refusal(): Refusal | undefined {
    const { run } = this;
    // An action that was kept once stays kept, whatever the option says.
    if (!this.outbox.settings.keepsRefused && !this.item.isRetry) return;
    const creation = creationThatOrphaned(run);
    const creationItem = creation && itemOf(creation);
    if (creationItem) {
      const isKept = creationItem.state === "refused" || creation.outcome!.status === "failed";
      return isKept ? { with: creationItem.uuid } : undefined;
    }
    return run.outcome!.status === "failed" ? toRefusal(run.name, run.outcome!.error) : undefined;
  }
}

const itemOf = (run: Run): Item | undefined => (run.keeper as RunRecorder | undefined)?.item;
