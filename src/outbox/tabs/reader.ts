import { batch, now } from "../../extension.js";
import type { StoredRecord } from "../format.js";
import type { Item } from "../item.js";
import type { TabHost } from "./host.js";
import type { Journal, JournalNote } from "./journal.js";
import type { RecordStorage } from "./record-storage.js";

/** For how long a read of the whole queue spares the actions in it another one. */
const READ_LASTS_MS = 1000;

/** Compares a page's queue with what is stored, one read at a time. */
export class StorageReader {
  /** The records that have changed since they were read. */
  readonly #stale = new Set<string>();
  #currentRead?: Promise<void>;
  #nextRead?: Promise<void>;
  /** When the last read of the whole queue began. */
  #lastReadAt?: number;
  #clearedAt = 0;

  constructor(
    private readonly outbox: Pick<TabHost, "queue" | "endings" | "refusals" | "reconciler">,
    private readonly storage: RecordStorage,
    private readonly journal: Journal,
    private readonly onRead: () => void,
  ) {}

  markStale(uuid: string): void {
    this.#stale.add(uuid);
  }

  /** The key is being cleared, so a read that is under way may bring records that are gone. */
  ignoreCurrentRead(): void {
    this.#clearedAt = now();
  }

  /** Resolves after a read that begins after this call. */
  read(): Promise<void> {
    if (!this.#currentRead) {
      this.#currentRead = this.#readNow().finally(() => (this.#currentRead = undefined));
      return this.#currentRead;
    }
    this.#nextRead ??= this.#currentRead.then(() => {
      this.#nextRead = undefined;
      return this.read();
    });
    return this.#nextRead;
  }

  /**
   * Resolves when the storage has said whether it is an item's turn.
   *
   * Reading the whole queue before each request would make sending it quadratic. But whatever must go
   * before an action was made before it, so a recent read that began after the action was made has
   * seen all of that. Then it is enough to see that the action's own record is still as it was.
   */
  async checkTurn(item: Item): Promise<void> {
    const lastReadAt = this.#lastReadAt ?? 0;
    const wasSeen = lastReadAt > item.order && now() - lastReadAt < READ_LASTS_MS;
    const stored = wasSeen && !this.#currentRead && (await this.storage.readOne(item.uuid));
    const isUnchanged =
      stored && stored.page === item.page && stored.order === item.order && !stored.refused;
    if (!isUnchanged) await this.read();
  }

  /** Takes in the endings that pages have noted, and returns their notes. */
  readJournal(): JournalNote[] {
    const notes = this.journal.read();
    const endings = notes.flatMap(({ ended }) => ended).sort((a, b) => a.at - b.at);
    for (const ending of endings) this.outbox.reconciler.onEnding(ending);
    return notes;
  }

  async #readNow(): Promise<void> {
    if (this.storage.isClosed) return;
    const { queue, refusals } = this.outbox;
    const beganAt = now();
    const stale = new Set([...this.#stale, ...queue.firstItems.map(({ uuid }) => uuid)]);
    this.#stale.clear();
    // While this page was away, any record may have changed.
    const isKnown = (uuid: string): boolean =>
      this.#lastReadAt !== undefined && (!!queue.get(uuid)?.isStored || refusals.has(uuid));
    await this.storage.read(
      (uuids) => uuids.filter((uuid) => stale.has(uuid) || !isKnown(uuid)),
      (uuids, records) => {
        if (beganAt > this.#clearedAt)
          batch(() => this.#reconcile(new Set(uuids), records, beganAt));
      },
    );
  }

  #reconcile(storedUuids: Set<string>, records: StoredRecord[], beganAt: number): void {
    const { queue, endings, refusals, reconciler } = this.outbox;
    const isNewerHere = (uuid: string): boolean =>
      this.storage.hasUnwritten(uuid) || (queue.get(uuid)?.changedAt ?? 0) > beganAt;
    const isGone = (uuid: string): boolean => !storedUuids.has(uuid) && !isNewerHere(uuid);
    const gone = queue.all.filter(({ uuid, isStored }) => isStored && isGone(uuid));
    if (gone.length || this.#lastReadAt === undefined) this.readJournal();
    this.#lastReadAt = beganAt;

    for (const record of records.sort((a, b) => a.order - b.order)) {
      if (endings.isLeftOver(record)) this.#removeLeftOver(record.uuid);
      else if (!isNewerHere(record.uuid)) {
        const item = reconciler.onRecord(record);
        if (item) item.isStored = true;
      }
    }
    for (const item of gone) if (queue.has(item)) reconciler.onVanish(item);
    for (const { uuid } of refusals.records) {
      if (isGone(uuid) && refusals.has(uuid, beganAt)) refusals.remove(uuid);
    }
    this.onRead();
  }

  /** A tab that had not heard of a refusal may have written over it, so a known refusal is put back. */
  #removeLeftOver(uuid: string): void {
    const { endings, refusals } = this.outbox;
    this.storage.revise(uuid, (stored) =>
      endings.isLeftOver(stored) ? (refusals.get(uuid) ?? null) : undefined,
    );
  }
}
