import { now } from "../../action/clock.js";
import { fall } from "../../ids/fall.js";
import { type Temp, adopt, tempOf } from "../../ids/temp.js";
import type { Box } from "../box.js";
import { type Ending, type Stored, stamped } from "../format.js";
import type { Item } from "../item.js";
import { learn } from "../restorer.js";
import { Channel, type Message } from "./channel.js";
import { Journal } from "./journal.js";
import { Locks, hasLocks } from "./locks.js";
import { Peers } from "./peers.js";
import { Reader } from "./reader.js";
import { isNamed, withRealIds } from "./rewrite.js";
import { Shelf } from "./shelf.js";

/** One page's charge of its records, from when it opens or comes back until it goes. */
export class Custody {
  /** Resolves when what earlier pages left is on screen. It never rejects. */
  readonly ready: Promise<void>;
  isReady = false;
  readonly locks: Locks;
  readonly peers: Peers;

  readonly #box: Box;
  readonly #shelf: Shelf;
  readonly #journal: Journal;
  readonly #channel: Channel;
  readonly #reader: Reader;
  /** The endings that another tab may have to look up, having missed the word. */
  readonly #sought = new WeakSet<Ending>();

  constructor(box: Box) {
    const { key } = box.options;
    this.#box = box;
    this.locks = new Locks(
      (page) => this.#inherit(page),
      (page) => (page === this.locks.page ? box.presence.reopen() : void this.check()),
    );
    this.#journal = new Journal(key, this.locks.page);
    this.#channel = new Channel(key, (message) => this.#hear(message));
    this.peers = new Peers(box, this);
    this.#shelf = new Shelf({
      key,
      locked: this.locks.locked,
      report: box.report,
      written: (uuids) => this.#written(uuids),
      recovered: (isLost) => this.#recover(isLost),
    });
    this.#reader = new Reader(box, this.#shelf, this.#journal, () => this.#settle());
    this.ready = this.#start();
  }

  tell(message: Message): void {
    try {
      this.#channel.tell(message);
    } catch {
      // It cannot be cloned, which storing it reports.
    }
  }

  /** Stores an item's record as it is at the end of this tick. An old one is never brought back. */
  save(item: Item, isNew?: boolean): void {
    const { uuid, page } = item;
    item.touched = now();
    if (isNew) this.#shelf.add(uuid, () => item.record);
    else
      this.#shelf.revise(uuid, (stored) =>
        stored.page === page && !stored.refused ? item.record : undefined,
      );
    this.peers.announce(item);
  }

  /** Removes a record, or keeps it as refused. Those that hold its ids are rewritten in the same transaction. */
  end(item: Item, ending: Ending, refused?: Stored): void {
    const { line, options } = this.#box;
    const wasKnown = this.peers.retract(item);
    if (refused) {
      this.#shelf.add(item.uuid, () => refused);
      return this.tell({ record: refused });
    }
    if (!wasKnown && this.#shelf.withdraw(item.uuid)) return;
    if (options.share || item.page !== this.locks.page) this.#sought.add(ending);
    this.#journal.noteEnding(ending);
    this.tell({ ended: ending });
    this.#shelf.remove(item.uuid);
    for (const other of ending.ids ? line.all : []) {
      if (!other.action || this.locks.holds(other.page)) continue;
      if (other.run ? other.wasTranslated : other.record.needs?.some(isNamed))
        this.#shelf.revise(other.uuid, withRealIds);
    }
  }

  discard(uuid: string): void {
    this.#shelf.remove(uuid);
  }

  /** Takes the records of a page that does not answer. If two tabs try, the first transaction wins them all. */
  async depose(page: string): Promise<void> {
    const own = this.locks.page;
    for (const { uuid } of this.#box.line.all.filter((item) => item.page === page)) {
      this.#shelf.revise(uuid, (stored) =>
        stored.page === page ? stamped(stored, own) : undefined,
      );
      this.#reader.stale.add(uuid);
    }
    await this.#shelf.flush();
    this.locks.break(page);
    await this.check();
  }

  /** Compares the line with what is stored, in a read that begins after this call. */
  check(): Promise<void> {
    return this.#reader.check();
  }

  /** The page may be about to go, or with `false` is back in sight. */
  brace(isGoing = true): void {
    const ids = this.#box.line.shown
      .flatMap(({ record }) => record.ids ?? [])
      .filter((made) => made[2] === undefined);
    void this.#shelf.flush();
    this.#journal.noteWaiting(
      isGoing ? this.#shelf.unsaved : [],
      isGoing ? ids.map(([, id]) => id) : [],
    );
  }

  clear(isOwnCall: boolean): Promise<void> {
    if (isOwnCall) this.tell({ cleared: true });
    this.#journal.clear();
    return this.#shelf.clear(isOwnCall);
  }

  /** Lets another page take over. IndexedDB finishes the writes that were begun before that one reads. */
  close(): void {
    this.peers.stop();
    this.brace();
    this.#channel.close();
    this.locks.close(this.#shelf.close());
  }

  async #start(): Promise<void> {
    const box = this.#box;
    const notes = this.#journal.read();
    // The address bar, or a stored model, may hold one of these before its creation is back.
    const expected = notes.flatMap(({ ids }) => ids.filter((id) => !tempOf(id)).map(adopt));
    await this.locks.locked;
    const own = box.line.all.filter(({ page }) => page === this.locks.page);
    await this.check();
    if (this.#shelf.isStalled) await this.peers.borrow();
    box.reconciler.putOwnLast(own);
    const unsaved = notes.filter((note) => note.unsaved.length).map(({ page }) => page);
    await this.peers.greet(new Set([...box.line.all.map(({ page }) => page), ...unsaved]));
    if (this.#shelf.isClosed) return;
    this.isReady = true;
    this.#settle();
    this.#resolve(expected);
  }

  #resolve(expected: Temp[]): void {
    const { line, reconciler } = this.#box;
    const made = new Set(
      line.all.flatMap(({ action, record }) => (action && record.ids?.map(([, id]) => id)) || []),
    );
    for (const { id } of expected) learn(reconciler.endingOf(id)?.ids);
    fall(expected.filter(({ id }) => !made.has(id)));
  }

  #inherit(page: string): void {
    const { line, reconciler } = this.#box;
    const note = this.#reader.recall().find((note) => note.page === page);
    for (const record of note?.unsaved ?? []) {
      if (line.get(record.uuid)?.isStored || reconciler.isLeftOver(record)) continue;
      reconciler.take(record);
      if (record.refused) this.#shelf.add(record.uuid, () => record);
    }
    for (const item of line.all) {
      if (item.page !== page) continue;
      item.isExcused = false;
      if (item.stumbles === 1) item.stumbles = 0;
      // Its page went before it was stored.
      if (!item.isStored) this.save(item, true);
      else if (this.isReady) this.#reader.stale.add(item.uuid);
    }
    if (note)
      void this.#shelf
        .flush()
        .then(() => this.#shelf.unsaved.length || this.#journal.discharge(note));
    if (this.isReady) void this.check();
  }

  /** Acts on the line as it now is: shows what is due, and holds just the locks that it needs. */
  #settle(): void {
    if (!this.isReady || this.#shelf.isClosed) return;
    const { line, sender } = this.#box;
    const { locks } = this;
    this.#box.restore();
    const pages = new Set(line.all.flatMap(({ page, isPassed }) => (isPassed ? [] : page)));
    for (const page of pages) void locks.watch(page);
    for (const page of locks.pages)
      if (page !== locks.page && !pages.has(page)) locks.release(page);
    sender.wake();
  }

  #written(uuids: string[]): void {
    for (const uuid of uuids) Object.assign(this.#box.line.get(uuid) ?? {}, { isStored: true });
    this.#journal.forget(uuids, (ending) => this.#sought.has(ending));
    this.tell({ changed: uuids });
    if (!hasLocks()) this.#box.lamentLocks();
  }

  #recover(isLost: boolean): void {
    const { line, refusals } = this.#box;
    if (!isLost) return void this.check();
    for (const item of line.all) {
      item.isStored = false;
      if (this.locks.holds(item.page)) this.save(item, true);
    }
    for (const record of refusals.records) this.#shelf.add(record.uuid, () => record);
  }

  #hear(message: Message): void {
    const box = this.#box;
    const { changed, record, ended, flush, cleared } = message;
    if (cleared) box.cleared();
    if (flush) box.sender.flush();
    if (ended) box.reconciler.ended(ended);
    if (record && !box.reconciler.isLeftOver(record)) {
      Object.assign(box.reconciler.take(record) ?? {}, { touched: now() });
    }
    if (record || ended) this.#settle();
    for (const uuid of changed ?? []) this.#reader.stale.add(uuid);
    if (changed) void this.check();
    this.peers.hear(message);
  }
}
