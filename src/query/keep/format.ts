/**
 * The stored entry. `docs/reference/formats.md` describes it, and `test/query/cache-format-1.json` pins it:
 * what a release has written must open in every later one.
 */
import type { Query, QueryKey } from "@tanstack/query-core";
import { equal, isPlainData } from "../../extension.js";
import { argumentsOf } from "../resource/restored.js";

export interface StoredEntry {
  readonly format: 1;
  /** The `key` and `version` that `keepCache` was given. */
  readonly key: string;
  readonly version: number;
  readonly hash: string;
  readonly queryKey: QueryKey;
  /** The arguments that a resource was called with, if those are known and are plain data. */
  readonly args?: unknown[];
  readonly data: unknown;
  /** When the server last gave it, in milliseconds since 1970. */
  readonly updatedAt: number;
}

export function toStoredEntry(query: Query, key: string, version: number): StoredEntry {
  const { queryHash: hash, queryKey } = query;
  const { data, dataUpdatedAt: updatedAt } = query.state;
  const entry: StoredEntry = { format: 1, key, version, hash, queryKey, data, updatedAt };
  const args = argumentsOf.get(query);
  const canBeGuessed = !args || equal(args, queryKey.slice(1));
  return canBeGuessed || !isPlainData(args) ? entry : { ...entry, args };
}

export function isValidEntry({ format, hash, queryKey, data, updatedAt }: StoredEntry): boolean {
  const isNamed = typeof hash === "string" && Array.isArray(queryKey);
  return format === 1 && isNamed && data !== undefined && Number.isFinite(updatedAt);
}

/** The primary keys of all the records under a key. Reading by them is faster than through the index. */
export const allOfKey = (key: string): IDBKeyRange => IDBKeyRange.bound([key], [key, []]);
