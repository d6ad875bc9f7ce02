import type { Query, QueryClient } from "@tanstack/query-core";
import { describe } from "../../persist/describe.js";
import { createScope } from "../../scope/scope.js";
import { StoreEngine } from "../../store/store-engine.js";
import { client as exported } from "../client.js";
import { isServer } from "../served.js";
import { Cellar } from "./cellar.js";

const DAY_MS = 86_400_000;

export interface KeepCacheOptions {
  /** The name that it is stored under. Put the user's id in it. */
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
  const { key, version, client = exported, maxAge = DAY_MS } = options ?? {};
  if (!key || typeof key !== "string")
    throw new TypeError("keepCache: pass a key to store it under.");
  if (!Number.isFinite(version)) throw new TypeError(`keepCache: "${key}" needs a version number.`);
  if (!client?.getQueryCache) throw new TypeError("keepCache: client must be a QueryClient.");
  if (!(maxAge >= 0)) throw new RangeError(`keepCache: maxAge is in milliseconds, not ${maxAge}.`);
  if (isServer()) return { ready: Promise.resolve(), async clear() {}, detach() {} };

  const engine = new StoreEngine({ label: "keepCache", scope: createScope }, {});
  const report = (what: string, cause: unknown): void =>
    engine.report(
      "marea/cache",
      new Error(`keepCache: "${key}" ${what}: ${describe(cause)}`, { cause }),
    );
  const cellar = new Cellar({ key, version, client, maxAge, report });

  const cache = client.getQueryCache();
  const stop = cache.subscribe(
    ({ type, query }) => /added|updated/.test(type) && cellar.note(query as Query),
  );
  const attached = new AbortController();
  const { signal } = attached;
  const ready = cellar.load();
  const openChannel = (): BroadcastChannel => new BroadcastChannel(`marea-cache ${key}`);
  const channel = openChannel();
  channel.addEventListener("message", () => cellar.clear().catch(() => {}));
  addEventListener("pagehide", () => cellar.close(), { signal });
  globalThis.document?.addEventListener("visibilitychange", cellar.flush, { signal });

  return {
    ready,
    clear() {
      // Its own is closed once it has been detached.
      const voice = signal.aborted ? openChannel() : channel;
      voice.postMessage("cleared");
      if (voice !== channel) voice.close();
      return cellar.clear();
    },
    detach() {
      stop();
      attached.abort();
      channel.close();
      cellar.close();
    },
  };
}
