import type { QueryClient } from "@tanstack/query-core";
import type { StoredEntry } from "./format.js";

/** Puts a stored entry in a cache as stale data, unless the cache has newer data. */
export function restore(client: QueryClient, entry: StoredEntry, gcTime: number): void {
  const { hash: queryHash, queryKey, data, updatedAt } = entry;
  // Keep the query for long, since with no network it could not be loaded again.
  const query = client.getQueryCache().build(client, { queryKey, queryHash, gcTime });
  if (query.state.data !== undefined && query.state.dataUpdatedAt >= updatedAt) return;

  query.setState({ data, dataUpdatedAt: updatedAt, dataUpdateCount: 1, status: "success" });
  // A cancelled load reverts the query to its last manual data. Without this, that would be no
  // data.
  if (query.state.data !== undefined) query.setData(query.state.data, { manual: true, updatedAt });
  query.invalidate();
}
