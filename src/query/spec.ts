/** A resource's options for some arguments, and what TanStack Query is asked to do with them. */
import type {
  DefaultedQueryObserverOptions,
  InfiniteData,
  InfiniteQueryObserverOptions,
  QueryClient,
} from "@tanstack/query-core";

export interface QuerySpec {
  readonly hash: string;
  /** The key of the entry's data in a model. It is not the hash itself, which could be "errors". */
  readonly modelKey: string;
  readonly options: DefaultedQueryObserverOptions;
  readonly args: unknown[];
  readonly isInfinite: boolean;
}

/** The options that only the entries of `marea/sync` have. */
export interface OwnOptions {
  /** Shows until there is data, even after a failed load. It gives the same object until that changes. */
  readonly knownData?: () => unknown;
  /** `placeholderData` is given the data that the view read last from an entry of the same group. */
  readonly group?: string;
}

export type PageDirection = "Next" | "Previous";

/** Loads a query into a client's cache, unless it is fresh there. */
export function fetchInto(
  client: QueryClient,
  spec: QuerySpec,
  overrides?: object,
): Promise<unknown> {
  const options = { ...spec.options, ...overrides } as never;
  return spec.isInfinite ? client.fetchInfiniteQuery(options) : client.fetchQuery(options);
}

/** Whether an infinite query has another page beyond one end of its data. */
export function hasPage(spec: QuerySpec, data: unknown, direction: PageDirection): boolean {
  if (!spec.isInfinite || !data) return false;
  const { pages = [], pageParams = [] } = data as InfiniteData<unknown>;
  if (!pages.length) return false;
  const options = spec.options as unknown as InfiniteQueryObserverOptions;
  const getParam = options[`get${direction}PageParam`];
  const end = direction === "Next" ? -1 : 0;
  return getParam?.(pages.at(end), pages, pageParams.at(end), pageParams) != null;
}
