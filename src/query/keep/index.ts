import type { Query, QueryClient } from "@tanstack/query-core";
import { createInnerEngine, isServer } from "../../extension.js";
import { reporterFor } from "../../storage/failures.js";
import { checkKeyAndVersion } from "../../storage/options.js";
import { storedCaches } from "../../storage/stored-caches.js";
import { client as exported } from "../client.js";
import { CacheStorage } from "./cache-storage.js";
import type { LargeEntries } from "./large-entries.js";

const DAY_MS = 86_400_000;

export interface KeepCacheOptions {
  /** The name that the cache is stored under. Put the user's id in it. */
  key: string;
  /** The version of your data. What another version has stored is dropped. */
  version: number;
  /** The cache to keep. By default the exported `client`. */
  client?: QueryClient;
  /** For how many milliseconds after its last load an entry is restored. A day by default. */
  maxAge?: number;
  /** An entry for which this gives `false` is never stored. */
  include?: (query: Query) => boolean;
}

export interface KeptCache {
  /** Resolves when what was stored is in the cache. It never rejects. */
  readonly ready: Promise<void>;
  /** Removes all that is stored under the key. In every tab, an entry is stored again only by a load that begins afterwards. */
  readonly clear: () => Promise<void>;
  /** For signing out: like `clear`, and no `keepCache` that is open under the key, in any tab, stores anything more. */
  readonly end: () => Promise<void>;
  /** Stores what has changed, and stops. */
  readonly detach: () => void;
}

/**
 * Keeps a cache's confirmed data in IndexedDB, so that a page opens with it when there is no
 * network. What it restores is stale, and goes beneath an outbox's edits.
 *
 * @example
 * const cache = keepCache({ key: `board:${userId}`, version: 1 });
 */
export function keepCache(options: KeepCacheOptions): KeptCache {
  return openCache(options);
}

/** With `large`, an entry with long lists is stored in chunks. */
export function openCache(options: KeepCacheOptions, large?: LargeEntries): KeptCache {
  checkKeyAndVersion("keepCache", options);
  const { key, version, client = exported, maxAge = DAY_MS, include = () => true } = options;
  if (!client?.getQueryCache) throw new TypeError("keepCache: client must be a QueryClient.");
  if (!(maxAge >= 0)) throw new RangeError(`keepCache: maxAge is in milliseconds, not ${maxAge}.`);
  if (typeof include !== "function")
    throw new TypeError("keepCache: include is a function of the query.");
  if (isServer())
    return { ready: Promise.resolve(), async clear() {}, async end() {}, detach() {} };

  const engine = createInnerEngine("keepCache");
  const report = reporterFor(engine, { source: "marea/cache", addOn: "keepCache", key });
  const storage = new CacheStorage({ key, version, client, maxAge, include, report, large });

  const unsubscribe = client.getQueryCache().subscribe((event) => storage.onCacheEvent(event));
  const attached = new AbortController();
  const { signal } = attached;
  const ready = storage.load();
  storedCaches.add(storage);
  const openChannel = (): BroadcastChannel => new BroadcastChannel(`marea-cache ${key}`);
  const channel = openChannel();
  channel.addEventListener("message", ({ data }) => {
    // The tab that sent the message reports a failure.
    storage.clear({ isEnd: data === "ended" }).catch(() => {});
  });
  addEventListener("pagehide", () => storage.close(), { signal });
  globalThis.document?.addEventListener("visibilitychange", storage.flush, { signal });

  const clearEverywhere = (message: "cleared" | "ended"): Promise<void> => {
    // After `detach` the cache's own channel is closed, so this opens another.
    const sender = signal.aborted ? openChannel() : channel;
    sender.postMessage(message);
    if (sender !== channel) sender.close();
    return storage.clear({ isEnd: message === "ended" });
  };

  return {
    ready,
    clear: () => clearEverywhere("cleared"),
    end: () => clearEverywhere("ended"),
    detach() {
      unsubscribe();
      storedCaches.delete(storage);
      attached.abort();
      channel.close();
      storage.close();
    },
  };
}
