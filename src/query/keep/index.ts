import type { Query, QueryClient } from "@tanstack/query-core";
import { createInnerEngine, isServer } from "../../extension.js";
import { reporterFor } from "../../storage/failures.js";
import { checkKeyAndVersion } from "../../storage/options.js";
import { client as exported } from "../client.js";
import { CacheStorage } from "./cache-storage.js";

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
}

export interface KeptCache {
  /** Resolves when what was stored is in the cache. It never rejects. */
  readonly ready: Promise<void>;
  /** Forgets all that is stored under the key, and what other tabs were about to store. */
  readonly clear: () => Promise<void>;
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
  checkKeyAndVersion("keepCache", options);
  const { key, version, client = exported, maxAge = DAY_MS } = options;
  if (!client?.getQueryCache) throw new TypeError("keepCache: client must be a QueryClient.");
  if (!(maxAge >= 0)) throw new RangeError(`keepCache: maxAge is in milliseconds, not ${maxAge}.`);
  if (isServer()) return { ready: Promise.resolve(), async clear() {}, detach() {} };

  const engine = createInnerEngine("keepCache");
  const report = reporterFor(engine, { source: "marea/cache", addOn: "keepCache", key });
  const storage = new CacheStorage({ key, version, client, maxAge, report });

  const cache = client.getQueryCache();
  const stop = cache.subscribe(
    ({ type, query }) => /added|updated/.test(type) && storage.note(query as Query),
  );
  const attached = new AbortController();
  const { signal } = attached;
  const ready = storage.load();
  const openChannel = (): BroadcastChannel => new BroadcastChannel(`marea-cache ${key}`);
  const channel = openChannel();
  channel.addEventListener("message", () => storage.clear().catch(() => {}));
  addEventListener("pagehide", () => storage.close(), { signal });
  globalThis.document?.addEventListener("visibilitychange", storage.flush, { signal });

  return {
    ready,
    clear() {
      // After `detach` the cache's own channel is closed, so this opens another.
      const voice = signal.aborted ? openChannel() : channel;
      voice.postMessage("cleared");
      if (voice !== channel) voice.close();
      return storage.clear();
    },
    detach() {
      stop();
      attached.abort();
      channel.close();
      storage.close();
    },
  };
}
