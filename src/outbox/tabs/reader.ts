import { now } from "../../action/clock.js";
import { atOnce } from "../../action/seams.js";
import type { Box } from "../box.js";
import type { Stored } from "../format.js";
import type { Journal, Note } from "./journal.js";
import type { Shelf } from "./shelf.js";

/** Compares a page's line with what is stored, one read at a time. */
export class Reader {
  /** The records that have changed since they were read. */
  readonly stale = new Set<string>();
  #reading?: Promise<void>;
  #next?: Promise<void>;
  #hasRead = false;

  constructor(
    private readonly box: Box,
    private readonly shelf: Shelf,
    private readonly journal: Journal,
    private readonly onRead: () => void,
  ) {}

  /** Resolves after a read that begins after this call. */
  check(): Promise<void> {
    if (!this.#reading)
      return (this.#reading = this.#read().finally(() => (this.#reading = undefined)));
    return (this.#next ??= this.#reading.then(() => ((this.#next = undefined), this.check())));
  }

  /** Takes in the endings that pages have noted, and gives their notes. */
  recall(): Note[] {
    const notes = this.journal.read();
    for (const ending of notes.flatMap(({ ended }) => ended).sort((a, b) => a.at - b.at))
      this.box.reconciler.ended(ending);
    return notes;
  }

  async #read(): Promise<void> {
    if (this.shelf.isClosed) return;
    const { line, refusals } = this.box;
    const began = now();
    const stale = new Set([...this.stale, ...line.firsts.map(({ uuid }) => uuid)]);
    this.stale.clear();
    const isKnown = (uuid: string): boolean => !!line.get(uuid)?.isStored || refusals.has(uuid);
    await this.shelf.read(
      (uuids) => uuids.filter((uuid) => stale.has(uuid) || !isKnown(uuid)),
      (uuids, records) => atOnce(() => this.#take(new Set(uuids), records, began)),
    );
  }

  #take(there: Set<string>, records: Stored[], began: number): void {
    const { box, shelf } = this;
    const { line, refusals, reconciler } = box;
    const isOutdated = (uuid: string): boolean =>
      shelf.isBehind(uuid) || (line.get(uuid)?.touched ?? 0) > began;
    const isGone = (uuid: string): boolean => !there.has(uuid) && !isOutdated(uuid);
    const gone = line.all.filter(({ uuid, isStored }) => isStored && isGone(uuid));
    if (gone.length || !this.#hasRead) this.recall();
    this.#hasRead = true;

    for (const record of records.sort((a, b) => a.order - b.order)) {
      const { uuid } = record;
      // A tab that had not heard of a refusal may have written over it.
      if (reconciler.isLeftOver(record))
        shelf.revise(uuid, (stored) =>
          reconciler.isLeftOver(stored) ? (refusals.get(uuid) ?? null) : undefined,
        );
      else if (!isOutdated(uuid)) Object.assign(reconciler.take(record) ?? {}, { isStored: true });
    }
    for (const item of gone) if (line.get(item.uuid) === item) reconciler.miss(item);
    for (const { uuid } of refusals.records)
      if (isGone(uuid) && refusals.has(uuid, began)) refusals.take(uuid);
    this.onRead();
  }
}
