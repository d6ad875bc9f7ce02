/**
 * The stored entry. `docs/offline.md` describes it, and `test/query/cache-format-1.json` pins it:
 * what a release has written must open in every later one.
 */
import type { Query, QueryKey } from "@tanstack/query-core";

export interface StoredEntry {
  readonly format: 1;
  /** The `key` and `version` that `keepCache` was given. */
  readonly key: string;
  readonly version: number;
  readonly hash: string;
  readonly queryKey: QueryKey;
  readonly data: unknown;
  /** When the server last gave it, in milliseconds since 1970. */
  readonly updatedAt: number;
}

export function toStoredEntry(
  { queryHash, queryKey, state }: Query,
  key: string,
  version: number,
): StoredEntry {
  const { data, dataUpdatedAt: updatedAt } = state;
  return { format: 1, key, version, hash: queryHash, queryKey, data, updatedAt };
}

export function isValidEntry({ format, hash, queryKey, data, updatedAt }: StoredEntry): boolean {
  const isNamed = typeof hash === "string" && Array.isArray(queryKey);
  return format === 1 && isNamed && data !== undefined && Number.isFinite(updatedAt);
}
