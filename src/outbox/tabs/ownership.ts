/**
 * Which tab sends which record. Each page holds a Web Lock that is named for it, and writes that
 * name into its records. Whoever holds the lock owns the records.
 *
 * Say tab A has stored two edits, and tab B is open too.
 *
 *   1. B reads the records, sees A's name in them, and asks for A's lock. It has to wait.
 *   2. A closes, so the browser gives the lock to B. Now B owns the records.
 *   3. B takes over what A noted in its journal but could no longer store, reads the records again,
 *      dispatches them beneath its own edits, and sends them in order.
 *
 * If A has frozen instead, it keeps its lock. B asks A each second whether it is there. After five
 * seconds of silence B writes its own name into the records, and steals the lock so that A knows.
 */
import { now } from "../../extension.js";
import { type Id, abandonIds, expectId, statusOfId } from "../../ids/across-pages.js";
import {
  cacheWriteListeners,
  pauseCacheWrites,
  reloadStoredCaches,
} from "../../storage/stored-caches.js";
import {
  type Ending,
  type StoredRecord,
  compactRecord,
  isIdentifiedId,
  unidentifiedIdsOf,
  withOwner,
  withRealIds,
} from "../format.js";
import type { Item } from "../item.js";
import { noteMaybeCached, reloadCachesAfterRecentSave } from "./cache-guard.js";
import { TabChannel, type TabMessage } from "./channel.js";
import type { TabHost } from "./host.js";
import { Journal, type JournalNote } from "./journal.js";
import { PageLocks, hasLocks } from "./locks.js";
import { type PeerHost, Peers } from "./peers.js";
import { PostponedRecords } from "./postponed.js";
import { StorageReader } from "./reader.js";
import { RecordStorage } from "./record-storage.js";

export interface OwnershipListener {
  /** Another tab has taken this page's records, because this page did not answer. */
  onOwnLockLost(): void;
  onStoredWithoutLocks(): void;
}

/** One page's hold on its records, from when the page opens or comes back until it goes. */
export class RecordOwnership implements PeerHost {
  /** Resolves when what earlier pages left is on screen. It never rejects. */
  readonly ready: Promise<void>;
  isReady = false;
  readonly locks: PageLocks;
  readonly peers: Peers;

  readonly #storage: RecordStorage;
  readonly #journal: Journal;
  readonly #channel: TabChannel;
  readonly #reader: StorageReader;
  readonly #postponed = new PostponedRecords((item) => this.add(item));
  /** The endings that stay in the journal, since another tab shows the action and may miss the message. */
  readonly #sharedEndings = new WeakSet<Ending>();

  constructor(
    private readonly outbox: TabHost,
    private readonly listener: OwnershipListener,
  ) {
    const { key, report } = outbox.settings;
    this.locks = new PageLocks(
      (page) => this.#inherit(page),
      (page) => this.#onLockLost(page),
    );
    this.#journal = new Journal(key, this.locks.page);
    this.#channel = new TabChannel(key, (message) => this.#onMessage(message));
    this.peers = new Peers(outbox, this);
    this.#storage = new RecordStorage({
      key,
      report,
      locked: this.locks.locked,
      onWritten: (uuids) => this.#onWritten(uuids),
      onLost: () => this.#storeAllAgain(),
      onRetry: () => void this.checkStorage(),
    });
    this.#reader = new StorageReader(outbox, this.#storage, this.#journal, () =>
      this.#actOnQueue(),
    );
    cacheWriteListeners.add(this.#onCacheWrite);
    this.ready = pauseCacheWrites(() => this.#start());
  }

  post(message: TabMessage): void {
    try {
      this.#channel.post(message);
    } catch {
      // The message has a record that cannot be cloned. Storing that record reports it.
    }
  }

  /** Stores a new record, as it is at the end of this tick, or after `delayMs` if it still waits then. */
  add(item: Item, delayMs = 0): void {
    if (delayMs) return this.#postponed.add(item, delayMs);
    this.#postponed.flush();
    item.changedAt = now();
    this.#storage.add(item.uuid, () => item.record);
    this.peers.announce(item);
  }

  /** Rewrites a record, unless it has been removed, refused or taken over meanwhile. */
  update(item: Item): void {
    if (this.#postponed.has(item)) return;
    const { page } = item;
    item.changedAt = now();
    this.#storage.revise(item.uuid, (stored) =>
      stored.page === page && !stored.refused ? item.record : undefined,
    );
    this.peers.announce(item);
  }

  /** Removes a record, or replaces it with `refused`. Records that hold its ids are rewritten in the same transaction. */
  end(item: Item, ending: Ending, refused?: StoredRecord): void {
    const { queue, settings } = this.outbox;
    const isDeferred = !refused && this.#postponed.defersEnd(item, () => this.end(item, ending));
    if (isDeferred) return;
    const isKnownElsewhere = this.peers.retract(item);
    if (refused) {
      this.#storage.add(item.uuid, () => refused);
      return this.post({ record: refused });
    }
    if (!isKnownElsewhere && this.#storage.withdraw(item.uuid)) return;
    if (settings.share || item.isFromOtherPage || item.page !== this.locks.page)
      this.#sharedEndings.add(ending);
    this.#journal.noteEnding(ending);
    this.post({ ended: ending });
    this.#storage.remove(item.uuid);
    if (!ending.ids) return;
    for (const other of queue.all) {
      if (!other.action || this.locks.holds(other.page)) continue;
      const hasOldId = other.run ? other.wasTranslated : other.record.needs?.some(isIdentifiedId);
      if (hasOldId) this.#storage.revise(other.uuid, withRealIds);
    }
  }

  discard(uuid: string): void {
    this.#storage.remove(uuid);
  }

  replaceRefused(record: StoredRecord): void {
    this.#storage.revise(record.uuid, (stored) => (stored.refused ? record : undefined));
    this.post({ record });
  }

  /** Takes the records of a page that does not answer. If two tabs try, the first transaction wins them all. */
  async takeOver(page: string): Promise<void> {
    for (const { uuid } of this.outbox.queue.all.filter((item) => item.page === page)) {
      this.#storage.revise(uuid, (stored) =>
        stored.page === page ? withOwner(stored, this.locks.page) : undefined,
      );
      this.#reader.markStale(uuid);
    }
    await this.#storage.flush();
    this.locks.steal(page);
    await this.checkStorage();
  }

  /** Compares the queue with what is stored, in a read that begins after this call. */
  checkStorage(): Promise<void> {
    return this.#reader.read();
  }

  checkTurn(item: Item): Promise<void> {
    if (this.#postponed.has(item)) this.#postponed.flush();
    return this.#reader.checkTurn(item);
  }

  /** A hidden page may be closed without warning, so what IndexedDB does not have yet goes in the journal. */
  onHide(): boolean {
    const { queue, refusals } = this.outbox;
    const pendingIds = queue.shown.flatMap(({ record }) => unidentifiedIdsOf(record));
    this.#postponed.flush();
    void this.#storage.flush();
    return this.#journal.noteWaiting(this.#storage.unsaved, [...pendingIds, ...refusals.tempIds]);
  }

  /** Returns whether all that waits is in IndexedDB, or on its way there and in the journal. */
  secure(): boolean {
    return this.onHide() && !(this.#storage.isFailing && this.#storage.unsaved.length);
  }

  /** Notes which requests are still unsent. After Back, the data loaded so far is known not to include them. */
  onLeave(): void {
    for (const item of this.outbox.queue.shown) {
      if (item.isUnsent && this.locks.holds(item.page)) item.lastSeenUnsentAt = now();
    }
  }

  onShow(): void {
    void this.#storage.flush();
    this.#journal.noteWaiting([], this.outbox.refusals.tempIds);
  }

  /** Notes the ids of refused creations at once, so that the next page knows them before it has read the database. */
  noteIds(): void {
    if (document.hidden) this.onHide();
    else this.onShow();
  }

  /** Removes all records under the key, and has the other tabs forget theirs. */
  clear(): Promise<void> {
    this.post({ cleared: true });
    this.#postponed.clear();
    this.#journal.clear();
    this.#reader.ignoreCurrentRead();
    return this.#storage.clear();
  }

  /** Lets another page take over. IndexedDB finishes the writes that have begun before that page reads. */
  close(): void {
    cacheWriteListeners.delete(this.#onCacheWrite);
    this.peers.stop();
    this.onHide();
    this.#channel.close();
    this.locks.close(this.#storage.close());
  }

  async #start(): Promise<void> {
    const { queue, reconciler } = this.outbox;
    const startedAt = now();
    // While this page was away, another tab may have sent the actions that it shows.
    for (const item of queue.shown) item.run!.send(item.lastSeenUnsentAt);
    // An action that this page knows only from a message may have ended meanwhile, and would then
    // block its lane for ever. So it is forgotten. If it still waits, the read below finds it again.
    for (const item of queue.all) if (!item.run && !item.isStored) queue.delete(item);
    // A page that comes back from the back/forward cache first learns which of its actions have ended.
    const notes = this.#reader.readJournal();
    // The address bar, or a stored model, may hold one of these ids before its creation is back.
    const notedIds = notes.flatMap(({ ids }) => ids).filter((id) => !statusOfId(id));
    for (const id of notedIds) expectId(id);
    await this.locks.locked;
    const ownItems = queue.all.filter(({ page }) => page === this.locks.page);
    await this.checkStorage();
    if (this.#storage.isStalled) await this.peers.askForRecords();
    // A record that another tab posted meanwhile is as new as this page's own.
    reconciler.moveBehindStored(ownItems, (item) => item.isFromOtherPage && !item.changedAt);
    const owners = [...queue.all, ...notes.filter(({ unsaved }) => unsaved.length)];
    await this.peers.greet(new Set(owners.map(({ page }) => page)));
    if (this.#storage.isClosed) return;
    this.isReady = true;
    this.#actOnQueue();
    this.#settleNotedIds(notedIds);
    await reloadCachesAfterRecentSave(this.outbox, startedAt);
  }

  readonly #onCacheWrite = (): void => noteMaybeCached(this.outbox);

  /** Each id that an earlier page noted is now real, or has its creation back, or never will be real. */
  #settleNotedIds(ids: Id[]): void {
    const { queue, endings } = this.outbox;
    const beingCreated = new Set(queue.all.flatMap(({ tempIds }) => tempIds));
    for (const id of ids) endings.learnRealId(id);
    abandonIds(ids.filter((id) => !beingCreated.has(id)));
  }

  /** A page has gone, and this page has its lock. */
  #inherit(page: string): void {
    const { queue, endings, reconciler } = this.outbox;
    const note = this.#reader.readJournal().find((note) => note.page === page);
    for (const record of note?.unsaved ?? []) {
      if (queue.get(record.uuid)?.isStored || endings.isLeftOver(record)) continue;
      reconciler.onRecord(record);
      if (record.refused) this.#storage.add(record.uuid, () => record);
    }
    for (const item of queue.all) {
      if (item.page !== page) continue;
      item.apply("inherit");
      if (!item.isStored) this.add(item);
      else if (this.isReady) this.#inheritStored(item);
    }
    if (note) void this.#retireNote(note);
    if (!this.isReady) return;
    // The read fails if that page is frozen in a transaction. Its actions must be sent all the same.
    void this.checkStorage().then(() => this.#actOnQueue());
    // The inherited actions may change entries that this page has not loaded, and must store now.
    void reloadStoredCaches({ onlyMissing: true });
  }

  /** The page may have told the tabs that a request was leaving, and have closed before it stored that. */
  #inheritStored({ uuid, isUnsent }: Item): void {
    this.#reader.markStale(uuid);
    if (isUnsent) return;
    this.#storage.revise(uuid, (stored) =>
      stored.unsent ? compactRecord({ ...stored, unsent: undefined }) : undefined,
    );
  }

  async #retireNote(note: JournalNote): Promise<void> {
    await this.#storage.flush();
    if (!this.#storage.unsaved.length) this.#journal.markTakenOver(note);
  }

  #onLockLost(page: string): void {
    if (page === this.locks.page) this.listener.onOwnLockLost();
    else void this.checkStorage();
  }

  /** Shows the actions that are due, holds or asks for just the locks that the queue needs, and sends. */
  #actOnQueue(): void {
    if (!this.isReady || this.#storage.isClosed) return;
    const { outbox, locks } = this;
    outbox.restore();
    for (const item of outbox.queue.firstItems) {
      if (!item.run && !item.isUnsent && !outbox.owns(item)) outbox.queue.sentUnseen.add(item);
    }
    const sendable = outbox.queue.all.filter(({ state }) => state !== "unsendable");
    const owners = new Set(sendable.map(({ page }) => page));
    for (const page of owners) void locks.watch(page);
    for (const page of locks.pages) {
      if (page !== locks.page && !owners.has(page)) locks.release(page);
    }
    outbox.sender.wake();
  }

  #onWritten(uuids: string[]): void {
    for (const uuid of uuids) {
      const item = this.outbox.queue.get(uuid);
      if (item) item.isStored = true;
    }
    this.#journal.forget(uuids, (ending) => this.#sharedEndings.has(ending));
    this.post({ changed: uuids });
    if (!hasLocks()) this.listener.onStoredWithoutLocks();
  }

  /** The database may have been deleted. */
  #storeAllAgain(): void {
    const { queue, refusals } = this.outbox;
    for (const item of queue.all) {
      item.isStored = false;
      if (this.locks.holds(item.page)) this.add(item);
    }
    for (const record of refusals.records) this.#storage.add(record.uuid, () => record);
  }

  #onMessage(message: TabMessage): void {
    const { outbox } = this;
    const { changed, record, ended, flush, cleared } = message;
    if (cleared) {
      // This tab may have posted a record that reached the others after they had cleared.
      const own = outbox.queue.all.filter((item) => outbox.owns(item));
      outbox.endAll();
      for (const { uuid, order } of own)
        this.post({ ended: { uuid, at: now(order), isDone: false } });
      this.#postponed.clear();
      this.#reader.ignoreCurrentRead();
      this.#journal.clear();
      this.#storage.cancelWrites();
    }
    if (flush) outbox.sender.flush();
    if (ended) outbox.reconciler.onEnding(ended);
    if (record && !outbox.endings.isLeftOver(record)) this.#onPostedRecord(record);
    if (record || ended) this.#actOnQueue();
    for (const uuid of changed ?? []) this.#reader.markStale(uuid);
    if (changed) void this.checkStorage();
    this.peers.onMessage(message);
  }

  #onPostedRecord(posted: StoredRecord): void {
    const { queue, reconciler } = this.outbox;
    const known = queue.get(posted.uuid);
    // A tab that wakes may post a record that another tab has taken from it. So a message does not
    // change the owner of another tab's record. Only a read of the storage does.
    const isStoredByOtherTab = known?.isStored && !this.locks.holds(known.page);
    const record = isStoredByOtherTab ? withOwner(posted, known.page) : posted;
    // Until this page has read the storage, a record that it does not know may be an old one.
    const item = reconciler.onRecord(record, { isLive: this.isReady || !!known });
    if (item) item.changedAt = now();
  }
}
