/** Joins an outbox, a stored cache and stored ledgers under one key. Only this file makes a bundle include them. */
import {
  type Action,
  type AnyAction,
  DEV,
  type Notifier,
  type Run,
  ensure,
  uuidOf,
  warnOfUnknown,
} from "../../extension.js";
import type { Delivery } from "../../network/delivery.js";
import type { OutboxStatus } from "../../network/sender.js";
import {
  type EngineOptions,
  type Item,
  OutboxEngine,
  type RefusedAction,
  createdIdsOf,
} from "../../outbox/for-sync.js";
import {
  type KeepCacheOptions,
  type KeptCache,
  LargeEntries,
  client,
  openCache,
} from "../../query/for-sync.js";
import { checkKeyAndVersion } from "../../storage/options.js";
import { Notes } from "../ledger/notes.js";
import { stringify } from "../values.js";
import type { KeptAction, KeptError, Queue, QueueHost, SyncStorage } from "./queue.js";

/** A delayed edit with more characters than this is not stored at each keystroke, but once in so many milliseconds. */
const LARGE_EDIT_LENGTH = 20_000;
const LARGE_EDIT_DELAY_MS = 2500;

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
  return {
    client: options.client,
    openLedgers: (host) => new Notes(options.key, host),
    open: (host) => new StoredQueue(host, options),
  };
}

function outboxOptions(host: QueueHost, { key, version, migrate }: OfflineOptions): EngineOptions {
  const { names, transient, parallel, isWhole } = host;
  const claimsOf = ({ action, record }: Item) =>
    action && parallel!.claimsOf({ action, createdIds: createdIdsOf(record) });
  const storeDelayOf = (run: Run): number => {
    const isLarge = host.isDelayed(run) && stringify(run.payload).length > LARGE_EDIT_LENGTH;
    return isLarge ? LARGE_EDIT_DELAY_MS : 0;
  };
  return {
    key,
    version,
    names,
    transient,
    isWhole,
    storeDelayOf,
    share: true,
    keepsRefused: true,
    migrate: migrate as EngineOptions["migrate"],
    parallel: parallel && { ...parallel, claimsOf },
  };
}

class StoredQueue implements Queue {
  readonly ready: Promise<void>;
  readonly changes: Notifier;
  isReady = false;
  readonly #outbox: OutboxEngine;
  readonly #cache: KeptCache;
  readonly #kept = new WeakMap<object, KeptAction[]>();

  constructor(
    private readonly host: QueueHost,
    private readonly options: OfflineOptions,
  ) {
    this.#cache = openCache(options, new LargeEntries(options.key));
    this.#outbox = new OutboxEngine(host.engine, outboxOptions(host, options));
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

  get kept(): KeptAction[] {
    const { list } = this.#outbox.refusals;
    return ensure(this.#kept, list, () => list.map((refused) => this.#describe(refused)));
  }

  get unsendableCount(): number {
    return this.#outbox.queue.unsendable.length;
  }

  orderOf(run: Run): number {
    return this.#itemOf(run)?.order ?? Infinity;
  }

  isSent(run: Run): boolean {
    return !this.#itemOf(run)?.isUnsent;
  }

  deliveryOf(run: Run): Delivery<Item> | undefined {
    return this.#outbox.sender.deliveryOf(this.#itemOf(run));
  }

  noteOf(run: Run): unknown {
    return this.#itemOf(run)?.record.note;
  }

  async setNote(run: Run, note: unknown): Promise<void> {
    const outbox = this.#outbox;
    const item = this.#itemOf(run)!;
    outbox.updateRecord(item, { ...item.record, note });
    await outbox.checkTurn(item);
    if (!outbox.maySend(item)) throw new Error("Another tab has taken the edit over.");
  }

  keptAction(uuid: string): AnyAction | undefined {
    const { refusals } = this.#outbox;
    const record = refusals.get(uuid);
    return record && refusals.actionOf(record);
  }

  rewrite(uuid: string, action: AnyAction, error?: KeptError): void {
    this.#outbox.refusals.rewrite(uuid, action, error);
  }

  forget(uuid: string): void {
    this.#outbox.refusals.forget(uuid);
  }

  secure(): boolean {
    return this.#outbox.secure();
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

  #itemOf(run: Run): Item | undefined {
    return this.#outbox.queue.get(uuidOf(run));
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

  #describe({
    uuid,
    action,
    type,
    message,
    data,
    fields,
    retry,
    discard,
  }: RefusedAction): KeptAction {
    const { refusals } = this.#outbox;
    const dependants = refusals.withDependants(uuid).flatMap((record) => {
      const fallen = record.uuid !== uuid && refusals.actionOf(record);
      return fallen ? { uuid: record.uuid, action: fallen, createdIds: createdIdsOf(record) } : [];
    });
    const createdIds = createdIdsOf(refusals.get(uuid)!);
    const error = { type, message, data, fields };
    return { uuid, action, createdIds, error, dependants, retry, discard };
  }
}
