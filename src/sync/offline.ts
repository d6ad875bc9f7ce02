/** Joins an outbox and a stored cache under one key. Only this file makes a bundle include them. */
import {
  type Action,
  DEV,
  type Notifier,
  type Run,
  ensure,
  uuidOf,
  warnOfUnknown,
} from "../extension.js";
import {
  type EngineOptions,
  OutboxEngine,
  type OutboxStatus,
  type RefusedAction,
  createdIdsOf,
} from "../outbox/for-sync.js";
import { type KeepCacheOptions, type KeptCache, client, keepCache } from "../query/for-sync.js";
import { checkKeyAndVersion } from "../storage/options.js";
import type { KeptAction, Queue, QueueHost, SyncStorage } from "./queue.js";
import { StoredLogs } from "./stored-log.js";

export interface OfflineOptions extends KeepCacheOptions {
  /** Turns an action that an older version stored into one for this version. */
  migrate?: (action: Action, storedVersion: number) => Readonly<Action>;
}

/**
 * Keeps a `sync`'s data, waiting edits, refusals and conflicts through reloads, and shows them in
 * every tab. Put the user's id in `key`.
 *
 * @example
 * const db = sync(tables, { storage: offline({ key: userId, version: 1 }) });
 */
export function offline(options: OfflineOptions): SyncStorage {
  checkKeyAndVersion("offline", options, "the edits");
  if (options.migrate !== undefined && typeof options.migrate !== "function") {
    throw new TypeError("offline: migrate is a function of the action and its version.");
  }
  if (DEV) warnOfUnknown("offline", options, "key version migrate maxAge include client");
  return { log: new StoredLogs(options.key), open: (host) => new StoredQueue(host, options) };
}

class StoredQueue implements Queue {
  readonly ready: Promise<void>;
  readonly changes: Notifier;
  isReady = false;
  readonly #outbox: OutboxEngine;
  readonly #cache: KeptCache;
  readonly #runs = new WeakMap<object, Run[]>();
  readonly #kept = new WeakMap<object, KeptAction[]>();

  constructor(
    private readonly host: QueueHost,
    private readonly options: OfflineOptions,
  ) {
    const { engine, names, transient } = host;
    const { key, version, migrate } = options;
    const settings = { key, version, migrate, names, transient, share: true, keepsRefused: true };
    this.#cache = keepCache(options);
    this.#outbox = new OutboxEngine(engine, settings as EngineOptions);
    this.#outbox.onCleared = () => queueMicrotask(() => this.#onEnded());
    this.changes = this.#outbox.queue;
    this.ready = Promise.all([this.#cache.ready, this.#outbox.ready]).then(() => {
      this.isReady = true;
      this.changes.notify();
    });
  }

  get status(): OutboxStatus {
    return this.#outbox.status;
  }

  get runs(): Run[] {
    const { shown } = this.#outbox.queue;
    return ensure(this.#runs, shown, () => shown.flatMap(({ run }) => run ?? []));
  }

  get kept(): KeptAction[] {
    const { list } = this.#outbox.refusals;
    return ensure(this.#kept, list, () => list.map((refused) => this.#describe(refused)));
  }

  get unsendableCount(): number {
    return this.#outbox.queue.unsendable.length;
  }

  isSent(run: Run): boolean {
    return !this.#outbox.queue.get(uuidOf(run))?.isUnsent;
  }

  flush(): void {
    this.#outbox.flush();
  }

  async end(): Promise<void> {
    this.#outbox.onCleared = undefined;
    try {
      const ending = Promise.all([this.#cache.end(), this.#outbox.clear()]);
      this.#clearMemory();
      await ending;
    } finally {
      this.detach();
    }
  }

  detach(): void {
    this.#outbox.detach();
    this.#cache.detach();
  }

  /** The stored cache gets its own message from the tab that signed out, so it stays open for that. */
  #onEnded(): void {
    this.host.onEnd();
    this.#clearMemory();
    this.#outbox.detach();
  }

  #clearMemory(): void {
    (this.options.client ?? client).clear();
  }

  #describe({ uuid, action, type, message, data, discard }: RefusedAction): KeptAction {
    const { refusals } = this.#outbox;
    const dependants = refusals.withDependants(uuid).filter((record) => record.uuid !== uuid);
    return {
      action,
      createdIds: createdIdsOf(refusals.get(uuid)!),
      error: { type, message, data },
      dependants: dependants.map((record) => ({
        action: refusals.actionOf(record) ?? record.action,
        createdIds: createdIdsOf(record),
      })),
      retry: (changed) => refusals.retry(uuid, changed),
      discard,
    };
  }
}
