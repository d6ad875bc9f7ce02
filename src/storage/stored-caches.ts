/**
 * The outbox and the cache are stored apart. So if another tab saves an edit while this page opens,
 * the edit may have left the outbox and not be in the cache that this page has read. The outbox then
 * has each open `keepCache` read its entries again.
 */
import { sleep } from "../extension.js";

/** How long a change to a cache may wait for others to be written with it. */
export const CACHE_BATCH_MS = 100;

/** The function that reads each open `keepCache` again. */
export const cacheReloaders: Set<() => Promise<void>> = /* @__PURE__ */ new Set();

export async function reloadStoredCaches(): Promise<void> {
  if (!cacheReloaders.size) return;
  await sleep(2 * CACHE_BATCH_MS);
  await Promise.all([...cacheReloaders].map((reload) => reload()));
}
