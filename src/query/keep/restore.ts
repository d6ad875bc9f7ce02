import { type Query, type QueryClient, skipToken } from "@tanstack/query-core";
import { PAGE_START, isObject } from "../../extension.js";
import {
  announceRestored,
  argumentsOf,
  isOnlyRestored,
  markRestored,
} from "../resource/restored.js";
import type { StoredEntry } from "./format.js";

/** Whether a query has data that should not give way to an entry stored at that time. */
function hasNewerData(query: Query, updatedAt: number): boolean {
  const { state, options } = query;
  // `initialData` is a stand-in, however recently the query was made.
  const isStandIn = !state.dataUpdateCount && !options.initialDataUpdatedAt;
  if (state.data === undefined || isStandIn || isOnlyRestored(query)) return false;
  return state.dataUpdatedAt >= Math.min(updatedAt, Math.floor(PAGE_START));
}

/** Puts a stored entry in a cache as stale data, unless the cache has newer data. */
export function restore(client: QueryClient, entry: StoredEntry): Query {
  const { hash: queryHash, queryKey, args, data, updatedAt } = entry;
  // Until its resource says how, a query with pages must not load: a default `queryFn` gives just one.
  const loading = isObject(data) && "pageParams" in data ? ({ queryFn: skipToken } as const) : {};
  const query = client.getQueryCache().build(client, { queryKey, queryHash, ...loading }) as Query;
  if (hasNewerData(query, updatedAt)) return query;

  markRestored(query, updatedAt);
  if (Array.isArray(args)) argumentsOf.set(query, args);
  query.setState({ data, dataUpdatedAt: updatedAt, dataUpdateCount: 1, status: "success" });
  // A cancelled load reverts the query to its last manual data. Without this, that would be no data.
  if (query.state.data !== undefined) query.setData(query.state.data, { manual: true, updatedAt });
  query.invalidate();
  announceRestored(client, query);
  return query;
}

/**
 * Keeps a query in memory for at least `gcTime` after its last view has left. With no network it
 * could not be loaded again. It also means that any earlier removal is the app's own.
 */
export function keepInMemory(query: Query, gcTime: number): void {
  if (query.gcTime >= gcTime) return;
  query.gcTime = gcTime;
  // TanStack has no public way to restart a timer that was set with the shorter time.
  (query as unknown as { scheduleGc(): void }).scheduleGc();
}
