import {
  InfiniteQueryObserver,
  type QueryClient,
  QueryObserver,
  type QueryObserverOptions,
} from "@tanstack/query-core";
import { equal } from "../../model/share.js";
import type { Tree } from "../../model/tree.js";
import type { Target } from "../served.js";

/** Making one also gives the query its options, and tells it whether it has pages. */
export function observe(
  client: QueryClient,
  target: Target,
  overrides?: Partial<QueryObserverOptions>,
): QueryObserver {
  const Observer = target.isInfinite ? InfiniteQueryObserver : QueryObserver;
  return new (Observer as typeof QueryObserver)(client, optionsOf(target, overrides));
}

/** An observer is here for its loads and timers. Marea shows the data, and would waste what these make. */
const optionsOf = ({ options }: Target, overrides?: Partial<QueryObserverOptions>) => ({
  ...options,
  select: undefined,
  placeholderData: undefined,
  ...overrides,
});

/** Whether two targets of one query ask for the same. Functions and objects are new with each call. */
export function isAlike(a: Target, b: Target): boolean {
  const [one, other] = [a.options, b.options] as unknown as [Tree, Tree];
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

interface Watch<T> {
  readonly target: T;
  readonly observer: QueryObserver;
  readonly views: (() => void)[];
}

/** The views of one query. Those that ask for the same share an observer, and others have their own. */
export class Watches<T extends Target = Target> {
  #watches: Watch<T>[] = [];

  constructor(private readonly client: QueryClient) {}

  get views(): (() => void)[] {
    return this.#watches.flatMap(({ views }) => views);
  }

  find(target: Target): Watch<T> | undefined {
    return this.#watches.find((watch) => isAlike(watch.target, target));
  }

  /** With `isFresh`, a new observer does not ask for what has only just come. */
  add(target: T, view: () => void, isFresh: boolean): () => void {
    let watch = this.find(target);
    if (watch) watch.views.push(view);
    else {
      // A view that changes its options is not mounting, unless that enables the query.
      const stays = this.#watches.some(
        ({ views, observer }) => views.includes(view) && observer.getCurrentResult().isEnabled,
      );
      const quiet = stays || isFresh ? { refetchOnMount: false, retryOnMount: !stays } : {};
      watch = { target, views: [view], observer: observe(this.client, target, quiet) };
      this.#watches.push(watch);
      watch.observer.subscribe(() => {});
    }
    const { views, observer } = watch;
    return () => {
      views.splice(views.indexOf(view), 1);
      if (views.length) return;
      this.#watches = this.#watches.filter((other) => other !== watch);
      observer.destroy();
    };
  }

  /** Hands observers their newest options, which also moves them to a new query if theirs was removed. */
  refresh(only?: Target): void {
    for (const { target, observer } of this.#watches)
      if (!only || only === target) observer.setOptions(optionsOf(target));
  }
}
