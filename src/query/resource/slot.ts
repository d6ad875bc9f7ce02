import type { Query, QueryCacheNotifyEvent, QueryClient, QueryState } from "@tanstack/query-core";
import { callEach, outside } from "../../action/ambient.js";
import { now } from "../../action/clock.js";
import type { Run } from "../../action/run.js";
import { seams } from "../../action/seams.js";
import { share } from "../../model/share.js";
import type { Timeline } from "../../model/timeline.js";
import { announce } from "../../scope/witness.js";
import { PATIENCE_MS, Verdict, judge } from "../overlap/verdict.js";
import type { Target } from "../served.js";
import { Debt, Owed } from "./debt.js";
import { Edits } from "./edits.js";
import { doubtful } from "./doubtful.js";
import { type Arrival, type Layer, OLD } from "./layer.js";
import { Scribe } from "./scribe.js";
import { Watches, observe } from "./watches.js";

/** The store in which actions change entries. It has a slot's data from `restore` until `release`. */
export interface Keep {
  readonly client: QueryClient;
  readonly refetch: boolean;
  readonly timeline: Timeline;
  report(source: string, error: Error): void;
  restore(slot: Slot): void;
  release(slot: Slot): void;
}

/** Data from before this page opened is what the last one had confirmed, or what came with the HTML. */
const arrivalOf = ({ dataUpdatedAt }: QueryState): number =>
  dataUpdatedAt < performance.timeOrigin ? 0 : Math.min(dataUpdatedAt, now());

/** Stands between one query of the cache and the actions that change it, and carries out each verdict. */
export class Slot<T extends Target = Target> {
  /** The confirmed data, as the cache should have it. */
  data: unknown;
  /** When the server's data last came in, and when a page that was asked for did. */
  arrived: number;
  paged = 0;
  /** Whether its data came with the HTML, and no view has left it since. */
  isServed = false;
  /** Whether an action that sent nothing has changed it, and so may have left a temporary id. */
  hasLocalEdits = false;
  layer?: Layer;
  readonly edits: Edits;
  readonly watches: Watches<T>;
  readonly debt = new Debt();

  readonly #scribe: Scribe;
  #waiting?: { answer: unknown; arrival: Arrival; timer: ReturnType<typeof setTimeout> };
  #isHeld = false;
  #unpin?: () => void;
  readonly #sleepers: (() => void)[] = [];

  constructor(
    readonly keep: Keep,
    public target: T,
  ) {
    this.edits = new Edits(keep.timeline, () => this.target);
    this.watches = new Watches(keep.client);
    // One that a persister or `setQueryData` has made does not know how to load.
    if (!this.query.options.queryFn) observe(keep.client, target);
    this.#scribe = new Scribe(() => this.query);
    this.data = this.query.state.data;
    this.arrived = arrivalOf(this.query.state);
  }

  get query(): Query {
    const { client } = this.keep;
    const query = client.getQueryCache().get(this.target.hash);
    return (query ?? observe(client, this.target).getCurrentQuery()) as Query;
  }

  /** Resolves when asking again is of use: the writes have ended, or an answer was taken after all. */
  get freed(): Promise<void> | undefined {
    if (!this.#waiting && !(this.edits.inFlight && this.debt.owed === Owed.ForAnswer)) return;
    return new Promise((resolve) => this.#sleepers.push(resolve));
  }

  /** A run is about to change the entry as a whole. */
  hold(run: Run): void {
    if (!this.edits.add(run)) return;
    // An observer that loads nothing keeps the cache from collecting it.
    this.#unpin ??= observe(this.keep.client, this.target, { enabled: false }).subscribe(() => {});
    if (!this.#isHeld) this.keep.restore(this);
    this.#isHeld = true;
    run.on("end", () => this.ended(run, Owed.ForEntry));
  }

  /** An action that changed it has ended. The answer to a failed one may have been lost. */
  ended(run: Run, reason: Owed): void {
    this.hasLocalEdits ||= !run.sent && run.outcome!.status === "done";
    if (this.keep.refetch || run.restored || run.outcome!.status !== "done") this.debt.add(reason);
    this.settleSoon();
  }

  /** Takes a change that was made on this page. It leaves the data as stale as it was. */
  revise(data: unknown): void {
    if (data !== this.data) this.#take(data, undefined, false);
  }

  /** Has its layer look at the data again, since rows have changed or the layer has. */
  relay(): void {
    this.#take(this.data, undefined, false);
  }

  /** Takes what the finished actions have made of the data in the store. */
  confirm(data: unknown): void {
    if (data !== this.data) this.#take(data, undefined, true);
  }

  /** Takes news that was pushed. Only the whole data makes the entry fresh. */
  receive(data: unknown, isWhole: boolean): void {
    const { query } = this;
    // A load that left before this may arrive after it.
    const isLoading = query.state.fetchStatus !== "idle";
    if (data !== undefined && isWhole) query.setData(data, { manual: true });
    else if (data !== undefined) this.#scribe.write(data, true);
    if (isLoading) this.edits.notePush();
  }

  invalidate(): void {
    this.debt.add(Owed.ForEntry);
    if (this.edits.contest(now(), this.data)) this.query.invalidate();
    else this.debt.pay(this.query, true);
  }

  hear(event: QueryCacheNotifyEvent): void {
    if (this.#scribe.isWriting) return;
    const { state, options } = event.query as Query;
    const action = event.type === "updated" ? event.action : undefined;
    const isReset =
      action?.type === "setState" &&
      !state.dataUpdateCount &&
      (state.data === undefined || "initialData" in options);

    if (event.type === "removed" || isReset) this.#forget(isReset ? state.data : undefined);
    else if (action?.type === "fetch") this.debt.began = now();
    else if (action?.type === "error") this.debt.landed();
    else if (action?.type === "success" && !action.manual) {
      this.#judge(state.data, {
        began: this.debt.began,
        came: now(),
        isPage: !!state.fetchMeta?.fetchMore,
      });
    } else if (state.data !== this.data) {
      const isOld = action?.type !== "success" && !arrivalOf(state);
      if (isOld || state.data === undefined) this.#take(state.data, OLD, false);
      else this.#judge(state.data, { began: now(), came: now() });
    }
    this.#scribe.counted = event.query.state;
    if (state.fetchStatus === "idle" && action?.type !== "invalidate") this.settleSoon();
    this.notify();
  }

  notify(): void {
    if (seams.hushed) seams.hushed.add(this);
    else callEach(this.watches.views, undefined);
  }

  /** Waits a microtask, so that a burst of actions costs one load. */
  settleSoon(): void {
    queueMicrotask(() => outside(() => this.#settle()));
  }

  #judge(answer: unknown, arrival: Arrival): void {
    const { began, isPage, hasWaited } = arrival;
    const isKnown = this.data !== undefined;
    let verdict = judge(this.edits.contest(began, this.data, answer), isKnown, hasWaited);
    if (verdict === Verdict.Take && (isPage || !isKnown) && this.layer) {
      verdict = judge(this.layer.contests(answer, arrival), false, hasWaited);
    }
    announce({ type: "answer", slot: this, verdict });

    const timer = this.#waiting?.timer;
    this.#waiting = undefined;
    if (verdict === Verdict.Wait) {
      const late = (): void =>
        this.#judge(this.#waiting!.answer, { ...this.#waiting!.arrival, hasWaited: true });
      this.#waiting = { answer, arrival, timer: timer ?? setTimeout(late, PATIENCE_MS) };
    } else clearTimeout(timer);

    if (verdict === Verdict.Wait || verdict === Verdict.SetAside) {
      if (this.edits.all.length) this.debt.add(Owed.ForAnswer);
      if (this.query.state.data !== this.#scribe.counted.data || !timer) this.#scribe.revert();
      if (verdict === Verdict.SetAside && timer) this.#wake();
      return;
    }
    if (verdict === Verdict.TakeInDoubt) {
      answer = this.edits.catchUp(answer, began);
      doubtful.add(this.query);
      this.debt.add(Owed.ForRows);
      this.settleSoon();
    } else if (began === this.debt.began) {
      this.debt.landed();
      if (!isPage) doubtful.delete(this.query);
    }
    this.arrived = now();
    if (isPage) this.paged = this.arrived;
    // TanStack compares by index, and would make every row new behind one that has shifted.
    if ((this.target.options.structuralSharing ?? true) === true) answer = share(this.data, answer);
    if (timer) this.#scribe.quietly((query) => query.setData(answer, { manual: true }));
    this.#take(answer, arrival, false);
    this.#wake();
  }

  #take(data: unknown, arrival: Arrival | undefined, isInStore: boolean): void {
    const keep = (kept: unknown): void => {
      const isNew = kept !== (isInStore ? data : this.data);
      this.data = kept;
      this.isServed = false;
      if (kept !== this.query.state.data)
        this.#scribe.quietly(() => this.#scribe.write(kept, !arrival));
      if (isNew && this.#isHeld) this.keep.restore(this);
    };
    if (this.layer) this.layer.absorb(data, arrival, keep);
    else keep(data);
    this.notify();
  }

  /** The query was removed or reset, as at signing out. Nothing that it had may come back. */
  #forget(initial: unknown): void {
    clearTimeout(this.#waiting?.timer);
    this.#waiting = this.data = undefined;
    this.debt.forgive();
    this.edits.forgetEnded();
    this.layer?.forget(false);
    if (initial !== undefined) this.#take(initial, OLD, false);
    else if (this.#isHeld) this.keep.restore(this);
    this.#wake();
  }

  #settle(): void {
    const { edits, debt, layer } = this;
    const query = this.keep.client.getQueryCache().get(this.target.hash) as Query | undefined;
    if (this.#waiting && layer) this.#judge(this.#waiting.answer, this.#waiting.arrival);
    const isIdle = (): boolean => !query || query.state.fetchStatus === "idle";
    if (isIdle() && !this.#waiting && this.data !== undefined) edits.forgetEnded();
    if (edits.inFlight) return;
    if (this.#isHeld) this.keep.release(this);
    this.#isHeld = false;
    if (query && debt.owed && (debt.owed > Owed.ForRows || !layer?.isBusy)) debt.pay(query);
    // The last observer to leave would abort a load that someone else waits for.
    if (isIdle() || query!.observers.length > 1) this.#unpin = void this.#unpin?.();
    if (!this.#waiting || !isIdle()) this.#wake();
  }

  #wake(): void {
    for (const resume of this.#sleepers.splice(0)) resume();
  }
}
