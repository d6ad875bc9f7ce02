/**
 * What an outbox and a `keepCache` tell each other, so that neither has to import the other. Each has
 * its own database, and other tabs write to both while a page reads them.
 *
 * Say another tab saves an edit while this page opens. The edit may have left the outbox, and not be
 * in the cache that this page has read. So the outbox has the cache read again, and until then this
 * page stores nothing, or it would replace the other tab's newer entries.
 */
import { type Run, callEach } from "../extension.js";

/** How long a change to a cache may wait for others to be written with it. */
export const CACHE_BATCH_MS = 100;

/** Stored data counts as having arrived at time 0. This earlier time is for a request whose result that data may include. */
export const BEFORE_STORED_DATA = -1;

/** What an outbox needs of an open `keepCache`. */
export interface StoredCache {
  /** With `onlyMissing`, the entries that have data on this page stay as they are. */
  load(options?: { onlyMissing: boolean }): Promise<void>;
  flush(): void;
}

export const storedCaches: Set<StoredCache> = /* @__PURE__ */ new Set();

/** Each is called before a cache stores entries. */
export const cacheWriteListeners: Set<() => void> = /* @__PURE__ */ new Set();

/** The runs whose edit is not shown, since this page's data may include it already. */
export const runsInDoubt: WeakSet<Run> = /* @__PURE__ */ new WeakSet();

let pauseCount = 0;

export const areCacheWritesPaused = (): boolean => pauseCount > 0;

/** Until `work` has ended, the caches store their changes only if the page is being hidden. */
export async function pauseCacheWrites(work: () => Promise<void>): Promise<void> {
  pauseCount++;
  try {
    await work();
  } finally {
    pauseCount--;
    if (!pauseCount) for (const cache of storedCaches) cache.flush();
  }
}

export async function reloadStoredCaches(options?: { onlyMissing: boolean }): Promise<void> {
  await Promise.all([...storedCaches].map((cache) => cache.load(options)));
}

export function announceCacheWrite(): void {
  callEach(cacheWriteListeners, undefined);
}
