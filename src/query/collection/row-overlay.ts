import type { InfiniteData } from "@tanstack/query-core";
import {
  type Snapshot,
  addMarks,
  carry,
  comparableKey,
  ensure,
  isObject,
  share,
} from "../../extension.js";
import { type Arrival, FROM_EARLIER, type Overlay } from "../resource/overlay.js";
import type { QueryBridge } from "../resource/query-bridge.js";
import type { ListBinding } from "./list-binding.js";
import type { OptimisticData } from "./optimistic-list.js";
import type { Tally } from "./tally.js";
import type { WriteWatcher } from "./write-watcher.js";

/** All the bindings of one entry, in whichever collections. A row may have other rows inside it. */
export class RowOverlay implements Overlay {
  /** The outermost path first. */
  readonly #bindings: ListBinding[] = [];
  readonly #tallies: Tally[] = [];
  /** The tallies, and what watches for a numbered page. */
  readonly #watchers: WriteWatcher[] = [];
  readonly #sharedResults = new WeakMap<OptimisticData, unknown>();
  readonly #markedResults = new WeakMap<Snapshot, { version: number; snapshot: Snapshot }>();
  /** The pages of an infinite entry as the server gave them, by their page params. */
  readonly #loadedPages = new Map<unknown, unknown>();
  #lastResult: unknown;
  /** While a binding is being added: the arrival of the data that the entry has already. */
  #earlierArrival?: Arrival;

  constructor(private readonly bridge: QueryBridge) {}

  get hasWrites(): boolean {
    return [...this.#bindings, ...this.#watchers].some(({ writers }) => writers.size);
  }

  add(binding: ListBinding): void {
    const depthOf = ({ rules }: ListBinding): number => rules.options.path.length;
    this.#bindings.push(binding);
    this.#bindings.sort((a, b) => depthOf(a) - depthOf(b));
    if (this.bridge.data === undefined) return;
    this.#earlierArrival = this.#arrivalOfData;
    this.bridge.syncWithRows();
  }

  addWatcher(watcher: WriteWatcher): void {
    this.#watchers.push(watcher);
  }

  addTally(tally: Tally): void {
    this.addWatcher(tally);
    this.#tallies.push(tally);
    if (this.bridge.data === undefined) return;
    tally.arrivedAt = this.bridge.arrivedAt;
    this.bridge.notify();
  }

  hasContestedTotals(arrival: Arrival): boolean {
    return this.#tallies.some((tally) => tally.isContested(arrival));
  }

  catchUp(): void {
    for (const { table } of this.#bindings) table.updateCache();
    for (const { table } of this.#tallies) table.updateCache();
  }

  isContested(response: unknown, arrival: Arrival): boolean {
    const hasContestedRows = this.#bindings.some((binding) =>
      binding.isContested(response, arrival),
    );
    return hasContestedRows || this.hasContestedTotals(arrival);
  }

  absorb(data: unknown, arrival: Arrival | undefined, store: (data: unknown) => void): void {
    const innermostFirst = this.#bindings.toReversed();
    const firstArrival = this.#earlierArrival ?? arrival;
    this.#earlierArrival = undefined;
    if (firstArrival && this.bridge.spec.isInfinite) this.#rememberPages(data, firstArrival);
    for (const tally of this.#tallies) data = tally.absorb(data, arrival);
    for (const binding of innermostFirst) {
      data = binding.absorb(data, binding.filledAt === undefined ? firstArrival : arrival);
    }
    // Updating an outer row may have brought in other inner rows.
    if (innermostFirst.length > 1) {
      for (const binding of innermostFirst) data = binding.absorb(data, undefined);
    }
    store(data);
    for (const { table } of innermostFirst) table.flush();
  }

  apply(data: unknown): unknown {
    return this.#applyAll(data).data;
  }

  applyWithMarks(snapshot: Snapshot, modelKey: string): Snapshot {
    const { data, results } = this.#applyAll(snapshot.model[modelKey]);
    const parts = [...this.#bindings.map(({ optimistic }) => optimistic), ...this.#tallies];
    const version = parts.reduce((sum, part) => sum + part.version, 0);
    const cached = this.#markedResults.get(snapshot);
    if (cached?.version === version) return cached.snapshot;

    const model = { [modelKey]: data };
    const entryMarks = carry(snapshot.marks, {
      before: snapshot.model,
      after: model,
      originOf: (value) => value,
      moveOf() {},
    });
    const rowMarks = results
      .flatMap((result, i) => this.#bindings[i]!.optimistic.marksIn(result))
      .map(({ path, mark }) => ({ path: [modelKey, ...path], mark }));
    const marks = addMarks(entryMarks, rowMarks);
    const marked = { model, marks, added: snapshot.added + rowMarks.length };
    this.#markedResults.set(snapshot, { version, snapshot: marked });
    return marked;
  }

  pageAsLoaded(page: unknown): unknown {
    const { pages = [], pageParams = [] } = (this.bridge.data ?? {}) as Partial<
      InfiniteData<unknown>
    >;
    const index = pages.indexOf(page);
    return index < 0 ? page : this.#loadedPages.get(comparableKey(pageParams[index]));
  }

  clear(): void {
    this.#loadedPages.clear();
    for (const binding of this.#bindings) {
      binding.clear();
      binding.table.onListCleared();
    }
    for (const tally of this.#tallies) tally.absorb(undefined, undefined);
    this.#lastResult = undefined;
  }

  close(): void {
    for (const binding of this.#bindings) binding.table.lists.delete(binding);
    for (const watcher of this.#watchers) watcher.close();
    this.clear();
  }

  /** The arrival of the data that the entry has already. */
  get #arrivalOfData(): Arrival {
    const { arrivedAt, refetch } = this.bridge;
    const requestedAt = Math.min(refetch.loadBeganAt || arrivedAt, arrivedAt);
    return arrivedAt ? { requestedAt, receivedAt: arrivedAt } : FROM_EARLIER;
  }

  #rememberPages(data: unknown, { isPage }: Arrival): void {
    const { pages = [], pageParams = [] } = (data ?? {}) as Partial<InfiniteData<unknown>>;
    if (!isPage) this.#loadedPages.clear();
    // When one page is added, the others come from the cache and not from the server.
    for (const [index, page] of pages.entries()) {
      ensure(this.#loadedPages, comparableKey(pageParams[index]), () => page);
    }
  }

  #applyAll(data: unknown): { data: unknown; results: OptimisticData[] } {
    const { bridge } = this;
    const isEdited = data !== bridge.data && bridge.data !== undefined;
    // A subscriber may read between a commit and its way into the cache.
    this.catchUp();
    if (!isEdited && bridge.data !== undefined) data = bridge.data;

    const results: OptimisticData[] = [];
    for (const { optimistic } of this.#bindings) {
      if (!isObject(data)) break;
      const result = optimistic.apply(data, { isEdited });
      results.push(result);
      data = result.data;
    }
    if (results.length > 1) data = this.#shareWithLast(results.at(-1)!);
    for (const tally of this.#tallies) data = tally.apply(data);
    return { data, results };
  }

  /** Putting an inner row in makes a new outer row each time, which a list would render again. */
  #shareWithLast(result: OptimisticData): unknown {
    return ensure(this.#sharedResults, result, () => {
      this.#lastResult = share(this.#lastResult, result.data);
      return this.#lastResult;
    });
  }
}
