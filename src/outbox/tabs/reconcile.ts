/** Makes this page's line agree with what is stored, and with what other tabs say. */
import { now } from "../../action/clock.js";
import { atOnce } from "../../action/seams.js";
import { fall } from "../../ids/fall.js";
import { tempOf } from "../../ids/temp.js";
import { isObject } from "../../model/tree.js";
import type { Box } from "../box.js";
import type { Ending, Stored } from "../format.js";
import { Exit, Item } from "../item.js";
import { merge } from "../merge.js";
import { learn } from "../restorer.js";

/** A record goes just after the word of how it ended, which may still be on its way. */
const WORD_MS = 250;
const KEPT_ENDINGS = 2000;

export class Reconciler {
  /** All up to this `order` has been cleared, though a read may still bring it. */
  clearedAt = 0;
  readonly #endings = new Map<string, Ending>();

  constructor(private readonly box: Box) {}

  /** The ending of the creation that made an id. */
  endingOf(id: unknown): Ending | undefined {
    for (const ending of this.#endings.values())
      if (ending.ids?.some((made) => made[1] === id)) return ending;
  }

  /** Whether a record is one that has ended, and has only not been removed. */
  isLeftOver({ uuid, order, refused }: Stored): boolean {
    return order < this.clearedAt || (!refused && order < this.endedAt(uuid));
  }

  endedAt(uuid: string): number {
    return this.#endings.get(uuid)?.at ?? 0;
  }

  remember(ending: Ending): void {
    this.#endings.set(ending.uuid, ending);
    const [oldest] = this.#endings.keys();
    if (this.#endings.size > KEPT_ENDINGS) this.#endings.delete(oldest!);
  }

  /** Another tab has ended an action. */
  ended(ending: Ending): void {
    this.remember(ending);
    const item = this.box.line.get(ending.uuid);
    if (!item || item.order > ending.at) return;
    atOnce(() => {
      learn(ending.ids);
      this.#drop(item, Exit.Ended, ending.isDone);
    });
  }

  /** Takes in a record that was read, or that another tab has sent. */
  take(record: Stored): Item | undefined {
    const { line, refusals } = this.box;
    const known = line.get(record.uuid);
    if (isObject(record.refused)) {
      if (known && known.order > record.order) return;
      refusals.add(record);
      if (known) this.#drop(known, Exit.Refused);
      return;
    }
    refusals.take(record.uuid);
    const item = known ?? new Item(record);
    // Of its own record it need only know whether it still is its own.
    if (known?.run && known.page === record.page && this.box.isMine(known, true)) return item;
    item.record = record;
    item.isMissing = false;
    line.place(item);
    if (item.action) learn(record.ids);
    this.box.markIfSent(item);
    merge(this.box, item);
    return item;
  }

  /** A record that was there has gone. */
  miss(item: Item): void {
    const { line } = this.box;
    if (item.isMissing) return;
    item.isMissing = true;
    line.changed(item.lane);
    // With no word, it is taken back. The entries that it changed load again, and show what came of it.
    const giveUp = (): void => void (item.isMissing && this.#drop(item, Exit.Leaves));
    if (item.run) setTimeout(giveUp, WORD_MS);
    else giveUp();
  }

  /** Actions that were made before the first read go behind all that it found, even if the clock was set back. */
  putOwnLast(own: readonly Item[]): void {
    const { box } = this;
    const isAhead = (item: Item): boolean => item.order > Date.now() && !own.includes(item);
    if (!own.length || !box.line.all.some(isAhead)) return;
    for (const item of own)
      if (item.run) box.update(item, { ...item.record, order: now(box.line.newest) });
  }

  #drop(item: Item, exit: Exit, isDone?: boolean): void {
    const { run, action, record } = item;
    item.dismiss(exit, isDone);
    this.box.line.delete(item);
    // Whatever waited here for its ids waits no more.
    if (!run && action) fall((record.ids ?? []).flatMap(([, id]) => tempOf(id) ?? []));
  }
}
