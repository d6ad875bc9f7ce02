import { callEach, listen } from "../action/ambient.js";
import type { AnyAction } from "../action/name.js";
import { seams } from "../action/seams.js";
import { ensure } from "../model/tree.js";
import type { Source } from "../reads/reads.js";
import { type Reader, readAction } from "./format.js";
import type { Item } from "./item.js";

export interface LineOptions extends Reader {
  readonly lane?: (action: AnyAction) => unknown;
  readonly merge?: (action: AnyAction) => unknown;
  report(what: string, cause: unknown): void;
}

/** The same in every tab, also for two that were stored at one moment. */
export const isBefore = (a: Item, b: Item): boolean =>
  (a.order - b.order || (a.uuid < b.uuid ? -1 : 1)) < 0;

/** All that waits under one key, in the order in which the user made it. */
export class Line implements Source {
  /** The highest `order` that has been seen. */
  newest = 0;
  /** Hears that a lane may have another item in front. */
  onTurn?: (first: Item) => void;

  readonly #items = new Map<string, Item>();
  readonly #lanes = new Map<unknown, Item[]>();
  readonly #listeners = new Set<() => void>();
  #all?: Item[];
  #shown?: Item[];

  constructor(private readonly options: LineOptions) {}

  get all(): readonly Item[] {
    return (this.#all ??= [...this.#items.values()].sort((a, b) => (isBefore(a, b) ? -1 : 1)));
  }

  /** Those that are on this page's screen. It is the same array until that changes. */
  get shown(): readonly Item[] {
    return (this.#shown ??= this.all.filter(({ run }) => run));
  }

  /** The item whose turn it is in each lane. */
  get firsts(): Item[] {
    return [...this.#lanes.keys()].flatMap((lane) => this.first(lane) ?? []);
  }

  get(uuid: string): Item | undefined {
    return this.#items.get(uuid);
  }

  lane(name: unknown): readonly Item[] {
    return this.#lanes.get(name) ?? [];
  }

  first(lane: unknown): Item | undefined {
    return this.lane(lane).find(({ blocks }) => blocks);
  }

  /** Puts an item where its record says that it belongs. */
  place(item: Item): void {
    const from = item.lane;
    this.#leaveLane(item);
    this.#read(item);
    const lane = ensure(this.#lanes, item.lane, () => []);
    lane.splice(lane.findLastIndex((other) => isBefore(other, item)) + 1, 0, item);
    this.#items.set(item.uuid, item);
    this.newest = Math.max(this.newest, item.order);
    if (from !== item.lane) this.changed(from);
    this.changed(item.lane);
  }

  delete(item: Item): void {
    if (this.#items.get(item.uuid) !== item) return;
    this.#leaveLane(item);
    this.#items.delete(item.uuid);
    this.changed(item.lane);
  }

  changed(lane: unknown): void {
    this.#all = this.#shown = undefined;
    const first = this.first(lane);
    if (first) this.onTurn?.(first);
    this.notify();
  }

  subscribe(listener: () => void): () => void {
    return listen(this.#listeners, listener);
  }

  notify(): void {
    if (seams.hushed) seams.hushed.add(this);
    else callEach(this.#listeners, undefined);
  }

  #leaveLane(item: Item): void {
    if (this.#items.get(item.uuid) !== item) return;
    const lane = this.#lanes.get(item.lane)!;
    lane.splice(lane.indexOf(item), 1);
    if (!lane.length) this.#lanes.delete(item.lane);
  }

  #read(item: Item): void {
    const { options } = this;
    try {
      item.action = readAction(item.record, options);
    } catch (error) {
      item.problem = error;
      return;
    }
    // A lane that an id names stays one lane, even with a record that has yet to hear of the real id.
    const action = seams.ids?.translate(item.action) ?? item.action;
    try {
      item.lane = options.lane?.(action);
      item.mergeKey = options.merge?.(action);
    } catch (error) {
      options.report(`could not tell the lane or the merge key of ${String(action[0])}`, error);
    }
  }
}
