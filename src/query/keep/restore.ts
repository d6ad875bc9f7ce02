import type { QueryClient } from "@tanstack/query-core";
import type { Kept } from "./format.js";

/** Puts a stored entry in a cache as stale data, unless that has newer. */
export function restore(client: QueryClient, kept: Kept, gcTime: number): void {
  const { hash: queryHash, queryKey, data, updatedAt } = kept;
  // With no network, it could not be loaded again once it has been collected.
  const query = client.getQueryCache().build(client, { queryKey, queryHash, gcTime });
  if (query.state.data !== undefined && query.state.dataUpdatedAt >= updatedAt) return;

  query.setState({ data, dataUpdatedAt: updatedAt, dataUpdateCount: 1, status: "success" });
  // A load that is given up goes back to what was set in this way, and otherwise to no data.
  if (query.state.data !== undefined) query.setData(query.state.data, { manual: true, updatedAt });
  query.invalidate();
}
