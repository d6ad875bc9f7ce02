/** What resources need to know of the queries that `keepCache` has restored. */
import type { Query, QueryClient } from "@tanstack/query-core";
import { callEach, ensure } from "../../extension.js";

/** For each restored query, the `dataUpdatedAt` of its stored data. */
const storedTimes = new WeakMap<Query, number>();

/** The arguments that a resource was called with for each query, so that `keepCache` can store them. */
export const argumentsOf: WeakMap<Query, unknown[]> = /* @__PURE__ */ new WeakMap();

const listeners = new WeakMap<QueryClient, Set<(query: Query) => void>>();

/** Call this before the stored data goes into the query. */
export function markRestored(query: Query, updatedAt: number): void {
  storedTimes.set(query, updatedAt);
}

/** Whether a query's data is from storage, and has not been loaded on this page. */
export const isOnlyRestored = (query: Query): boolean =>
  storedTimes.get(query) === query.state.dataUpdatedAt;

export function announceRestored(client: QueryClient, query: Query): void {
  callEach(listeners.get(client) ?? [], query);
}

/** Calls `listener` with each query that has been restored in a client, and each that will be. */
export function forEachRestored(client: QueryClient, listener: (query: Query) => void): void {
  ensure(listeners, client, () => new Set()).add(listener);
  for (const query of client.getQueryCache().getAll()) if (storedTimes.has(query)) listener(query);
}
