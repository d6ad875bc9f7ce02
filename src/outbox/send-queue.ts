import { type AnyAction, Notifier, comparableKey, ensure } from "../extension.js";
import { translate } from "../ids/across-pages.js";
import { unblocked } from "../network/schedule.js";
import type { Parallel } from "../network/sender.js";
import type { Report } from "../storage/failures.js";
import { type ActionReader, readAction } from "./format.js";
import { type ItemEvent, blocksLane } from "./item-state.js";
import type { Item } from "./item.js";

export interface QueueOptions extends ActionReader {
  readonly lane?: (action: AnyAction) => unknown;
  readonly merge?: (action: AnyAction) => unknown;
  readonly parallel?: Parallel<Item>;
  readonly report: Report;
}

/** The same order in every tab, also for two records that were stored at one moment. */
function compareItems(a: Item, b: Item): number {
  return a.order - b.order || (a.uuid < b.uuid ? -1 : 1);
}

/** All the actions that wait under one key, in the order in which the user made them. */
export class SendQueue extends Notifier {
  /** The highest `order` that this page has seen. */
  newestOrder = 0;
  /** Called with the first item of a lane, whenever that may be another one. */
  onFirstInLane?: (first: Item) => void;
  /** The actions that another tab may have sent while this page did not show them. This page's data may have their results. */
  readonly sentUnseen = new Set<Item>();

  readonly #items = new Map<string, Item>();
  readonly #lanes = new Map<unknown, Item[]>();
  readonly #unsendable = new Set<Item>();
  readonly #held = new Set<Item>();
  #all?: Item[];
  #shown?: Item[];

  constructor(private readonly options: QueueOptions) {
    super();
  }

  get all(): readonly Item[] {
    return (this.#all ??= [...this.#items.values()].sort(compareItems));
  }

  /** The items that are on this page's screen. It is the same array until that changes. */
  get shown(): readonly Item[] {
    return (this.#shown ??= this.all.filter(({ run }) => run));
  }

  /** The items that their owner cannot send. */
  get unsendable(): Item[] {
    return [...this.#unsendable];
  }

  /** The item that has waited longest of those on this page's screen. */
  get oldestShown(): Item | undefined {
    const oldestOfLanes = [...this.#lanes.values()].flatMap(
      (lane) => lane.find(({ run }) => run) ?? [],
    );
    return oldestOfLanes.sort(compareItems)[0];
  }

  /** The items whose turn it is, or will be next. Without `parallel`, those are the first of each lane. */
  get itemsWithTurn(): Item[] {
    const { parallel } = this.options;
    if (!parallel) return this.firstItems;
    const items: Item[] = [];
    for (const item of unblocked(this.blocking(undefined), parallel.claimsOf)) {
      items.push(item);
      if (items.length > 2 * parallel.limit) break;
    }
    return items;
  }

  /** For each lane, the item whose turn it is. */
  get firstItems(): Item[] {
    return [...this.#lanes.keys()].flatMap((lane) => this.firstIn(lane) ?? []);
  }

  get(uuid: string): Item | undefined {
    return this.#items.get(uuid);
  }

  has(item: Item): boolean {
    return this.#items.get(item.uuid) === item;
  }

  lane(name: unknown): readonly Item[] {
    return this.#lanes.get(name) ?? [];
  }

  /** The items of a lane that later ones may have to wait for, oldest first. */
  *blocking(lane: unknown): Generator<Item> {
    for (const item of this.lane(lane)) if (blocksLane(item.state)) yield item;
  }

  firstIn(lane: unknown): Item | undefined {
    return this.lane(lane).find(({ state }) => blocksLane(state));
  }

  /** The items ahead of this one in its lane that middleware has not let start. */
  heldBefore(item: Item): Item[] {
    const held = [...this.#held].filter(
      (other) => other.lane === item.lane && other.order < item.order,
    );
    return held.sort(compareItems);
  }

  /** Whether a later action of an item's lane has started. */
  hasStartedAfter(item: Item): boolean {
    const lastStarted = this.lane(item.lane).findLast(({ state }) => state !== "held");
    return lastStarted !== undefined && lastStarted.order > item.order;
  }

  /**
   * Whether an earlier action may turn out to be about the same row as this item. Say another tab has
   * created a row and renamed it, and has no answer yet. A push brings the row here under its real id.
   * A rename in this tab then has another lane than the first rename, but must not overtake it.
   */
  mayOvertake(item: Item): boolean {
    const unseenIds = [...this.sentUnseen].flatMap(({ tempIds }) => tempIds);
    if (!unseenIds.length) return false;
    return this.all.some(
      ({ order, record }) =>
        order < item.order && record.needs?.some((id) => unseenIds.includes(id)),
    );
  }

  /** Adds an item, or moves it to where its record now says that it belongs. */
  put(item: Item): void {
    const oldLane = item.lane;
    this.#leaveLane(item);
    this.#readRecord(item);
    const lane = ensure(this.#lanes, item.lane, () => []);
    // Most items are new, and so go last, or are being sent, and so stay first.
    const isFirst = !lane.length || compareItems(item, lane[0]!) < 0;
    const previous = isFirst ? -1 : lane.findLastIndex((other) => compareItems(other, item) < 0);
    lane.splice(previous + 1, 0, item);
    this.#items.set(item.uuid, item);
    if (item.state === "held") this.#held.add(item);
    else this.#held.delete(item);
    this.newestOrder = Math.max(this.newestOrder, item.order);
    if (oldLane !== item.lane) this.laneChanged(oldLane);
    this.laneChanged(item.lane);
  }

  delete(item: Item): void {
    if (!this.has(item)) return;
    this.#leaveLane(item);
    this.#items.delete(item.uuid);
    this.#held.delete(item);
    this.#unsendable.delete(item);
    const mayHaveHeldOtherLanes = this.sentUnseen.delete(item);
    this.laneChanged(item.lane);
    if (mayHaveHeldOtherLanes) for (const first of this.firstItems) this.onFirstInLane?.(first);
  }

  /** Changes an item's state, which may give the turn to another item. */
  transition(item: Item, event: ItemEvent): void {
    item.apply(event);
    if (item.state === "unsendable" || item.state === "skipped") this.#unsendable.add(item);
    else this.#unsendable.delete(item);
    this.laneChanged(item.lane);
  }

  laneChanged(lane: unknown): void {
    this.#all = undefined;
    this.#shown = undefined;
    const first = this.firstIn(lane);
    if (first) this.onFirstInLane?.(first);
    this.notify();
  }

  #leaveLane(item: Item): void {
    if (!this.has(item)) return;
    const lane = this.#lanes.get(item.lane)!;
    lane.splice(lane.indexOf(item), 1);
    if (!lane.length) this.#lanes.delete(item.lane);
  }

  #readRecord(item: Item): void {
    const { options } = this;
    try {
      item.action = readAction(item.record, options);
    } catch (error) {
      item.problem = error;
      return;
    }
    // A lane that is named by an id stays one lane, even for a record that still has the temporary id.
    const action = translate(item.action);
    try {
      item.lane = comparableKey(options.lane?.(action));
      item.mergeKey = comparableKey(options.merge?.(action));
    } catch (error) {
      options.report(`could not tell the lane or the merge key of ${String(action[0])}`, error);
    }
  }
}
