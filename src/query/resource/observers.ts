import {
  InfiniteQueryObserver,
  type QueryClient,
  QueryObserver,
  type QueryObserverOptions,
} from "@tanstack/query-core";
import { type Tree, equal } from "../../extension.js";
import type { QuerySpec } from "../spec.js";

/** Making an observer also gives the query its options, and tells it whether it has pages. */
export function createObserver(
  client: QueryClient,
  spec: QuerySpec,
  overrides?: Partial<QueryObserverOptions>,
): QueryObserver {
  const Observer = spec.isInfinite ? InfiniteQueryObserver : QueryObserver;
  return new (Observer as typeof QueryObserver)(client, observerOptions(spec, overrides));
}

/**
 * Marea uses an observer only for its loads and timers, so it leaves out the options that shape the
 * result.
 */
const observerOptions = ({ options }: QuerySpec, overrides?: Partial<QueryObserverOptions>) => ({
  ...options,
  select: undefined,
  placeholderData: undefined,
  ...overrides,
});

/**
 * Whether two specs of one query ask for the same. Functions and objects are new in each call, so
 * they are not compared.
 */
export function haveSameOptions(a: QuerySpec, b: QuerySpec): boolean {
  const one = a.options as unknown as Tree;
  const other = b.options as unknown as Tree;
  const agree = (key: string): boolean =>
    Object.is(one[key], other[key]) ||
    (Object(one[key]) === one[key] && typeof one[key] === typeof other[key]);
  return (
    a.args.length === b.args.length &&
    a.args.every((arg, i) => equal(arg, b.args[i])) &&
    Object.keys(one).every(agree) &&
    Object.keys(other).every(agree)
  );
}

interface SharedObserver<T> {
  readonly spec: T;
  readonly observer: QueryObserver;
  readonly views: (() => void)[];
}

/** The views of one query. Views with the same options share a TanStack observer. */
export class Observers<T extends QuerySpec = QuerySpec> {
  #shared: SharedObserver<T>[] = [];

  constructor(private readonly client: QueryClient) {}

  get views(): (() => void)[] {
    return this.#shared.flatMap(({ views }) => views);
  }

  find(spec: QuerySpec): SharedObserver<T> | undefined {
    return this.#shared.find((shared) => haveSameOptions(shared.spec, spec));
  }

  /**
   * Adds a view, and returns its remover. With `isFresh`, mounting does not refetch data that has
   * only just come.
   */
  add(spec: T, view: () => void, { isFresh }: { isFresh: boolean }): () => void {
    let shared = this.find(spec);
    if (shared) shared.views.push(view);
    else {
      // A view that changes its options is not mounting, unless that enables the query.
      const stays = this.#shared.some(
        ({ views, observer }) => views.includes(view) && observer.getCurrentResult().isEnabled,
      );
      const quiet = stays || isFresh ? { refetchOnMount: false, retryOnMount: !stays } : {};
      shared = { spec, views: [view], observer: createObserver(this.client, spec, quiet) };
      this.#shared.push(shared);
      shared.observer.subscribe(() => {});
    }
    const { views, observer } = shared;
    return () => {
      views.splice(views.indexOf(view), 1);
      if (views.length) return;
      this.#shared = this.#shared.filter((other) => other !== shared);
      observer.destroy();
    };
  }

  /** Hands observers their newest options, which also moves them to a new query if theirs was removed. */
  refresh(only?: QuerySpec): void {
    for (const { spec, observer } of this.#shared)
      if (!only || only === spec) observer.setOptions(observerOptions(spec));
  }
}
