import {
  type DefaultError,
  type InfiniteData,
  type InfiniteQueryObserverOptions,
  QueryClient,
  type QueryKey,
  type QueryObserverOptions,
} from "@tanstack/query-core";
import { outside } from "../action/ambient.js";
import { ensure } from "../model/tree.js";
import { Entry as LiveEntry } from "./entry.js";
import { type DataRecipe, Ledger } from "./ledger.js";
import { server } from "./served.js";
import type { Entry, InfiniteEntry, Resource, ResourceOptions } from "./types.js";

export type { Entry, InfiniteEntry, Resource, ResourceOptions };

/** The cache of each resource that names no other. */
export const client: QueryClient = /* @__PURE__ */ new QueryClient();

function define(
  optionsOf: (...args: never[]) => unknown,
  { client: cache = client, refetch = true }: ResourceOptions = {},
  isInfinite = false,
): never {
  if (typeof optionsOf !== "function") {
    throw new TypeError("resource takes a function that gives a query's options.");
  }
  if (!cache?.getQueryCache) throw new TypeError("resource: client must be a QueryClient.");
  const ledgers = new WeakMap<QueryClient, Ledger>();
  const ledgerOf = (): Ledger => {
    const own = server.request?.()?.client ?? cache;
    return ensure(ledgers, own, () => new Ledger(own, refetch));
  };

  const entryFor = (...args: never[]): LiveEntry => {
    const given = optionsOf(...args) as QueryObserverOptions | undefined;
    if (!Array.isArray(given?.queryKey)) {
      throw new TypeError('resource: the options need a queryKey, such as ["article", slug].');
    }
    const options = cache.defaultQueryOptions(given);
    const ledger = ledgerOf();
    const slot = ledger.slots.get(options.queryHash);
    const entry = slot?.entry ?? new LiveEntry(ledgerOf, options, args, isInfinite);
    entry.options = options;
    outside(() => {
      if (slot) slot.observer?.setOptions(options);
      else ledger.notice(entry);
    });
    return entry;
  };

  return Object.assign(entryFor, {
    produce: (recipe: DataRecipe) => ledgerOf().produce(recipe),
    invalidate: () => ledgerOf().slots.forEach(({ entry }) => entry.invalidate()),
  }) as never;
}

function single<
  Args extends unknown[],
  Data,
  Failure = DefaultError,
  Key extends QueryKey = QueryKey,
>(
  optionsOf: (...args: Args) => QueryObserverOptions<Data, Failure, Data, Data, Key>,
  options?: ResourceOptions,
): Resource<Args, Data, Entry<Data, Failure>> {
  return define(optionsOf, options);
}

/** A resource that loads page by page. Its data is `{ pages, pageParams }`. */
function infinite<
  Args extends unknown[],
  Page,
  Failure = DefaultError,
  Key extends QueryKey = QueryKey,
  Param = unknown,
>(
  optionsOf: (
    ...args: Args
  ) => InfiniteQueryObserverOptions<Page, Failure, InfiniteData<Page>, Key, Param>,
  options?: ResourceOptions,
): Resource<Args, InfiniteData<Page, Param>, InfiniteEntry<Page, Param, Failure>> {
  return define(optionsOf, options, true);
}

/**
 * Server data that elements share, and that actions edit optimistically.
 * `optionsOf` gives TanStack Query's own options.
 *
 * @example
 * const article = resource((slug: string) => ({
 *   queryKey: ["article", slug],
 *   queryFn: ({ signal }) => api<Article>(`GET /articles/${slug}`, signal),
 * }));
 * html`<h1>${article(self.props.slug).data?.title}</h1>`;
 */
export const resource: typeof single & { infinite: typeof infinite } =
  /* @__PURE__ */ Object.assign(single, { infinite });
