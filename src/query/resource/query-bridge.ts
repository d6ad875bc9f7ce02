import {
  type Query,
  type QueryCacheNotifyEvent,
  type QueryClient,
  skipToken,
} from "@tanstack/query-core";
import {
  type Run,
  type Timeline,
  callEach,
  now,
  outside,
  postponeInBatch,
  share,
  tellInspector,
} from "../../extension.js";
import { PATIENCE_MS, Verdict, judge } from "../overlap/verdict.js";
import type { QuerySpec } from "../spec.js";
import { CacheWriter } from "./cache-writer.js";
import { EntryWrites } from "./entry-writes.js";
import { Observers, createObserver } from "./observers.js";
import { type Arrival, FROM_EARLIER, type Overlay, arrivingNow } from "./overlay.js";
import { PendingRefetch, RefetchReason } from "./pending-refetch.js";
import { argumentsOf, isOnlyRestored } from "./restored.js";
import { uncertainQueries } from "./uncertain.js";

/** The store in which actions edit entries. Its model has an entry's data from `hold` until `release`. */
export interface EntryStore {
  readonly client: QueryClient;
  readonly refetch: boolean;
  readonly timeline: Timeline;
  report(source: string, error: unknown): void;
  /** Puts the bridge's data in the model, beneath the edits in flight. */
  hold(bridge: QueryBridge): void;
  release(bridge: QueryBridge): void;
}

/** Where new confirmed data is from: a response, this page, or the finished actions in the store. */
type DataSource = Arrival | "local" | "committed";

/** When a query's data arrived, or 0 if it is older than this page. */
function arrivalTimeOf(query: Query): number {
  const { dataUpdatedAt } = query.state;
  const isOlder = dataUpdatedAt < performance.timeOrigin || isOnlyRestored(query);
  return isOlder ? 0 : Math.min(dataUpdatedAt, now());
}

/**
 * Stands between one query of TanStack's cache and the actions that edit its data. It goes by the
 * cache's own events, so loads by the client's other users count too, and it carries out the verdict
 * of `overlap/verdict.ts` on each response.
 */
export class QueryBridge<Spec extends QuerySpec = QuerySpec> {
  /** The confirmed data, as the cache should have it. */
  data: unknown;
  /** When the server's data last came in. */
  arrivedAt: number;
  /** When a page that `more()` or `previous()` asked for last came in. */
  lastPageAt = 0;
  /** Whether the data came with the HTML, and no view has left it since. */
  isServed = false;
  /** Whether an action that sent nothing has edited the data, and so may have left a temporary id. */
  hasLocalEdits = false;
  /** Whether a row has left an infinite entry since its pages loaded. The server's pages have shifted then. */
  hasShiftedPages = false;
  overlay?: Overlay;
  readonly writes: EntryWrites;
  readonly observers: Observers<Spec>;
  readonly refetch = new PendingRefetch();

  readonly #writer: CacheWriter;
  /** A response that has the verdict `Wait`. */
  #waiting?: { response: unknown; arrival: Arrival; timer: ReturnType<typeof setTimeout> };
  #isInStore = false;
  #allowCollection?: () => void;
  readonly #askers: (() => void)[] = [];

  constructor(
    readonly store: EntryStore,
    public spec: Spec,
  ) {
    this.writes = new EntryWrites(store.timeline, () => this.spec);
    this.observers = new Observers(store.client);
    // A query that a persister or `setQueryData` has made does not know how to load.
    const { queryFn = skipToken } = this.query.options;
    if (queryFn === skipToken || spec.isInfinite) createObserver(store.client, spec);
    this.#writer = new CacheWriter(() => this.query);
    this.data = this.query.state.data;
    this.arrivedAt = arrivalTimeOf(this.query);
    argumentsOf.set(this.query, spec.args);
  }

  /** The query, which is put in the cache if it is not there. */
  get query(): Query {
    return (
      this.#cachedQuery ?? (createObserver(this.store.client, this.spec).getCurrentQuery() as Query)
    );
  }

  /** After a response was not used, this resolves when the writes have ended or it was used after all. */
  get whenWorthAsking(): Promise<void> | undefined {
    const isIgnored = this.refetch.reason === RefetchReason.ResponseIgnored;
    if (!this.#waiting && !(this.writes.inFlightCount && isIgnored)) return;
    return new Promise((resolve) => this.#askers.push(resolve));
  }

  /** Whether a request is under way, or its response waits to be used. */
  get isLoading(): boolean {
    return this.#cachedQuery?.state.fetchStatus === "fetching" || this.#waiting !== undefined;
  }

  /** Whether data may still come that was asked for before now. */
  get isExpectingData(): boolean {
    const isLoading = this.#cachedQuery?.state.fetchStatus !== "idle";
    return isLoading || this.data === undefined || this.#waiting !== undefined;
  }

  /** A run is about to edit the entry as a whole. */
  addWriter(run: Run): void {
    if (!this.writes.add(run)) return;
    if (!this.#allowCollection) {
      // An observer that loads nothing keeps the cache from collecting the query.
      const observer = createObserver(this.store.client, this.spec, { enabled: false });
      this.#allowCollection = observer.subscribe(() => {});
    }
    if (!this.#isInStore) this.store.hold(this);
    this.#isInStore = true;
    run.on("end", () => this.writerEnded(run, RefetchReason.EntryWritten));
  }

  /** A failed action always causes a refetch, since the server may have acted and the answer been lost. */
  writerEnded(run: Run, reason: RefetchReason): void {
    const isDone = run.outcome!.status === "done";
    this.hasLocalEdits ||= isDone && !run.sent;
    if (this.store.refetch || run.restored || !isDone) this.refetch.add(reason);
    this.settleSoon();
  }

  /** Takes a change that was made on this page. The data stays as stale as it was. */
  setLocalData(data: unknown): void {
    if (data !== this.data) this.#setConfirmed(data, "local");
  }

  /** Takes what the finished actions have made of the data in the store. */
  setCommittedData(data: unknown): void {
    if (data !== this.data) this.#setConfirmed(data, "committed");
  }

  /** Has the overlay bring the cached data up to date with its rows. */
  syncWithRows(): void {
    this.#setConfirmed(this.data, "local");
  }

  /** Takes data that the server pushed. Only whole data makes the entry fresh. */
  receive(data: unknown, { isWhole }: { isWhole: boolean }): void {
    const { query } = this;
    const isLoading = query.state.fetchStatus !== "idle";
    if (data !== undefined && isWhole) query.setData(data, { manual: true });
    else if (data !== undefined) this.#writer.write(data, { isLocalChange: true });
    // A load that left before the push may arrive after it.
    if (isLoading) this.writes.addPush();
  }

  onRowLeft(): void {
    this.hasShiftedPages = this.spec.isInfinite;
  }

  invalidate(): void {
    this.refetch.add(RefetchReason.EntryWritten);
    if (this.writes.contest(now(), this.data)) this.query.invalidate();
    else this.refetch.start(this.query, { restart: true });
  }

  onCacheEvent(event: QueryCacheNotifyEvent): void {
    if (this.#writer.isWriting) return;
    const { state, options } = event.query as Query;
    const action = event.type === "updated" ? event.action : undefined;
    const isReset =
      action?.type === "setState" &&
      !state.dataUpdateCount &&
      (state.data === undefined || "initialData" in options);

    if (event.type === "removed" || isReset) this.#clear(isReset ? state.data : undefined);
    else if (action?.type === "fetch") this.refetch.loadBeganAt = now();
    else if (action?.type === "error") this.refetch.loadEnded();
    else if (action?.type === "success" && !action.manual) {
      const requestedAt = this.refetch.loadBeganAt;
      const isPage = !!state.fetchMeta?.fetchMore;
      this.#onResponse(state.data, { requestedAt, receivedAt: now(), isPage });
    } else if (state.data !== this.data) {
      const isFromEarlier = action?.type !== "success" && !arrivalTimeOf(event.query as Query);
      if (isFromEarlier) this.arrivedAt = 0;
      if (isFromEarlier || state.data === undefined) this.#setConfirmed(state.data, FROM_EARLIER);
      else this.#onResponse(state.data, arrivingNow());
    }
    if (event.type === "added") argumentsOf.set(event.query as Query, this.spec.args);
    this.#writer.accepted = event.query.state;
    if (state.fetchStatus === "idle" && action?.type !== "invalidate") this.settleSoon();
    this.notify();
  }

  notify(): void {
    if (!postponeInBatch(this)) callEach(this.observers.views, undefined);
  }

  /** Waits a microtask, so that a burst of actions costs one refetch. */
  settleSoon(): void {
    queueMicrotask(() => outside(() => this.#settle()));
  }

  get #cachedQuery(): Query | undefined {
    return this.store.client.getQueryCache().get(this.spec.hash) as Query | undefined;
  }

  #verdictOn(response: unknown, arrival: Arrival): Verdict {
    const hasData = this.data !== undefined;
    const isContested = this.writes.contest(arrival.requestedAt, this.data, response);
    const verdict = judge(isContested, hasData, arrival.hasWaited);
    // In a first load or a new page, the collection has no earlier rows to show instead.
    const hasEarlierRows = hasData && !arrival.isPage;
    const { overlay } = this;
    if (verdict !== Verdict.Take || !overlay) return verdict;
    const isRowContested = hasEarlierRows
      ? overlay.hasContestedTotals(arrival)
      : overlay.isContested(response, arrival);
    return judge(isRowContested, hasEarlierRows, arrival.hasWaited);
  }

  #onResponse(response: unknown, arrival: Arrival): void {
    const verdict = this.#verdictOn(response, arrival);
    tellInspector({ type: "response", bridge: this, verdict });

    const earlierTimer = this.#waiting?.timer;
    const wasWaiting = earlierTimer !== undefined;
    this.#waiting = undefined;
    // The refetches that were asked for before this request are done. Each verdict asks for its own.
    const isNewestLoad = arrival.requestedAt === this.refetch.loadBeganAt;
    if (isNewestLoad) this.refetch.loadEnded();
    if (verdict === Verdict.Wait) {
      const timer = earlierTimer ?? setTimeout(() => this.#stopWaiting(), PATIENCE_MS);
      this.#waiting = { response, arrival, timer };
    } else clearTimeout(earlierTimer);

    if (verdict === Verdict.Wait || verdict === Verdict.SetAside) {
      if (this.writes.all.length) this.refetch.add(RefetchReason.ResponseIgnored);
      const isInCache = !wasWaiting || this.query.state.data !== this.#writer.accepted.data;
      if (isInCache) this.#writer.revert();
      if (verdict === Verdict.SetAside && wasWaiting) this.#wakeAskers();
      return;
    }
    if (verdict === Verdict.TakeInDoubt) {
      response = this.writes.applySaved(response, arrival.requestedAt);
      uncertainQueries.add(this.query);
      this.refetch.add(RefetchReason.RowsWritten);
      this.settleSoon();
    } else if (isNewestLoad && !arrival.isPage) uncertainQueries.delete(this.query);
    this.#accept(response, arrival, { wasWaiting });
  }

  #stopWaiting(): void {
    const { response, arrival } = this.#waiting!;
    this.#onResponse(response, { ...arrival, hasWaited: true });
  }

  #accept(response: unknown, arrival: Arrival, { wasWaiting }: { wasWaiting: boolean }): void {
    this.arrivedAt = now();
    if (arrival.isPage) this.lastPageAt = this.arrivedAt;
    // TanStack compares by index, and would make every row new behind one that has shifted.
    const { structuralSharing = true } = this.spec.options;
    const data = structuralSharing === true ? share(this.data, response) : response;
    if (wasWaiting) this.#writer.asOwnWrite((query) => query.setData(data, { manual: true }));
    // The new page may begin too late, so that it skips a row.
    if (arrival.isPage && this.hasShiftedPages) this.refetch.add(RefetchReason.RowsWritten);
    this.#setConfirmed(data, arrival);
    if (!arrival.isPage) this.hasShiftedPages = false;
    this.#wakeAskers();
  }

  #setConfirmed(data: unknown, source: DataSource): void {
    const arrival = typeof source === "object" ? source : undefined;
    const store = (confirmed: unknown): void => {
      const dataInStore = source === "committed" ? data : this.data;
      this.data = confirmed;
      this.isServed = false;
      if (confirmed !== this.query.state.data) {
        this.#writer.asOwnWrite(() => this.#writer.write(confirmed, { isLocalChange: !arrival }));
      }
      if (this.#isInStore && confirmed !== dataInStore) this.store.hold(this);
    };
    if (this.overlay) this.overlay.absorb(data, arrival, store);
    else store(data);
    this.notify();
  }

  /** The query was removed or reset, as at signing out. Nothing that it had may come back. */
  #clear(initialData: unknown): void {
    clearTimeout(this.#waiting?.timer);
    this.#waiting = undefined;
    this.data = undefined;
    this.refetch.clear();
    this.writes.forgetEnded();
    this.overlay?.clear();
    if (initialData !== undefined) this.#setConfirmed(initialData, FROM_EARLIER);
    else if (this.#isInStore) this.store.hold(this);
    this.#wakeAskers();
  }

  /** After a write or a load has ended: judges a waiting response again, and refetches if that is due. */
  #settle(): void {
    const { writes, refetch, overlay } = this;
    const query = this.#cachedQuery;
    const isIdle = (): boolean => !query || query.state.fetchStatus === "idle";
    if (this.#waiting && overlay) this.#onResponse(this.#waiting.response, this.#waiting.arrival);
    if (isIdle() && !this.#waiting && this.data !== undefined) writes.forgetEnded();
    if (writes.inFlightCount) return;

    if (this.#isInStore) this.store.release(this);
    this.#isInStore = false;
    const waitsForRows = refetch.reason === RefetchReason.RowsWritten && overlay?.hasWrites;
    if (query && refetch.reason && !waitsForRows) refetch.start(query);
    // The last observer to leave would abort a load that someone else is waiting for.
    if (isIdle() || query!.observers.length > 1) {
      this.#allowCollection?.();
      this.#allowCollection = undefined;
    }
    if (!this.#waiting || !isIdle()) this.#wakeAskers();
  }

  #wakeAskers(): void {
    for (const resume of this.#askers.splice(0)) resume();
  }
}
