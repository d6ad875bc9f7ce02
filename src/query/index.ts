import type {
  DefaultError,
  InfiniteData,
  InfiniteQueryObserverOptions,
  QueryKey,
  QueryObserverOptions,
} from "@tanstack/query-core";
import { define } from "./resource/define.js";
import type { Entry, InfiniteEntry, Resource, ResourceOptions } from "./types.js";

export { client } from "./client.js";
export { collection } from "./collection/index.js";
export type { Collection, CollectionOptions, RowEntry } from "./collection/types.js";
export { type KeepCacheOptions, type KeptCache, keepCache } from "./keep/index.js";
export type { Entry, InfiniteEntry, Resource, ResourceOptions };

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
  return define(optionsOf, options, { isInfinite: true });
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
