/**
 * Finds where an item of one model is in the next. In doubt, it finds nothing, so a mark never
 * lands on the wrong item.
 */
import { type Change, changesOf } from "../changes.js";
import { type Move, isBranch } from "../draft/immer.js";
import { equal } from "../share.js";
import { type Tree, child, ensure, has, idOf, isObject, keysOf } from "../tree.js";

/** Two models, and what is known of how the second was made from the first. */
export interface Lineage {
  readonly before: Tree;
  readonly after: Tree;
  /**
   * Set if both models are results of one recipe, which may have made up a new `id` in each run.
   */
  readonly isSameRecipe?: boolean;
  /** Returns the same value for an object and for its edited copy. */
  originOf(value: unknown): unknown;
  moveOf(before: unknown, after: unknown): Move | undefined;
}

function indexBy<T>(items: readonly T[], keyOf: (item: T) => unknown): Map<unknown, number[]> {
  const indexes = new Map<unknown, number[]>();
  items.forEach((item, i) => ensure(indexes, keyOf(item), () => []).push(i));
  return indexes;
}

/** Follows the items of one list. */
export class ListTracer {
  readonly move: Move | undefined;
  #was?: Map<unknown, number[]>;
  #now?: Map<unknown, number[]>;
  #ids?: Map<unknown, number[]>;
  #ranks?: number[];
  #changed?: number;
  #shift?: number;

  constructor(
    private readonly before: unknown[],
    private readonly after: unknown[],
    private readonly lineage: Lineage,
  ) {
    this.move = lineage.moveOf(before, after);
  }

  /** The new index of the item that was at `index`, or of its copy with the same `id`. */
  find(index: number): number | undefined {
    const { before, after, move } = this;
    const item = before[index];
    const expected = move ? move(index) : index;
    const known = move || isObject(item);
    if (
      known &&
      expected in after &&
      (Object.is(item, after[expected]) || this.#same(item, after[expected]))
    )
      return expected;

    const origin = this.lineage.originOf(item);
    const was = (this.#was ??= indexBy(before, this.#originOf)).get(origin);
    const now = (this.#now ??= indexBy(after, this.#originOf)).get(origin);
    // Sorting and filtering leave equal items in their order.
    if (now && now.length === was?.length) return now[this.#rankOf(index)];
    if (!isObject(item)) return now && !move ? this.#inUnbrokenRun(index) : undefined;
    if (now) return was?.length === 1 ? now[0] : undefined;
    const id = idOf(item);
    const copies = id === undefined ? [] : (this.#ids ??= indexBy(after, idOf)).get(id);
    return copies?.length === 1 ? copies[0] : copies?.find((i) => i === expected);
  }

  /** For an item that `find` has not found: the index of the item that replaced it, if one did. */
  successor(index: number): number | undefined {
    const { before, after, move } = this;
    const expected = move ? move(index) : index;
    const item = before[index];
    const next = after[expected];
    if (!(expected in after) || (isObject(next) && this.#was!.has(this.lineage.originOf(next))))
      return;
    if (move) return idOf(item) === undefined ? expected : undefined;
    if (before.length !== after.length) return;
    this.#changed ??= before.filter((old, i) => !this.#same(old, after[i])).length;
    const isNamed = idOf(item) !== undefined && !this.lineage.isSameRecipe;
    return !isNamed && (this.#changed === 1 || isCopy(item, next)) ? expected : undefined;
  }

  readonly #originOf = (item: unknown): unknown => this.lineage.originOf(item);

  #same(a: unknown, b: unknown): boolean {
    return Object.is(this.#originOf(a), this.#originOf(b));
  }

  #rankOf(index: number): number {
    if (!this.#ranks) {
      this.#ranks = [];
      for (const equals of this.#was!.values())
        equals.forEach((at, rank) => (this.#ranks![at] = rank));
    }
    return this.#ranks[index]!;
  }

  /**
   * Finds an item after `[...list, item]` or `[item, ...list]`, unless the new list could be
   * either.
   */
  #inUnbrokenRun(index: number): number | undefined {
    const { before, after } = this;
    const isAt = (start: number): boolean =>
      before.every((old, i) => this.#same(old, after[start + i]));
    const grown = after.length - before.length;
    this.#shift ??= grown < 0 || isAt(0) === isAt(grown) ? -1 : isAt(0) ? 0 : grown;
    return this.#shift < 0 ? undefined : index + this.#shift;
  }
}

/** Whether `next` has all the data of `item`. Class instances do not count, since a recipe may make them. */
function isCopy(item: unknown, next: unknown): boolean {
  const isKept = (value: unknown, other: unknown): boolean =>
    isObject(value) && !isBranch(value) ? isObject(other) : equal(value, other);
  return isBranch(item) && keysOf(item).every((key) => isKept(child(item, key), child(next, key)));
}

/** Finds an item that has left its container, as a card goes to another column. */
export class MovedItems {
  readonly #lineage: Lineage;
  #found?: Map<unknown, Change[]>;

  constructor(lineage: Lineage) {
    this.#lineage = lineage;
  }

  find(item: object): Change | undefined {
    const found = (this.#found ??= this.#list());
    // A card and a column may have the same id, so a copy must also have all the fields of its
    // item.
    const hasItsFields = ({ value }: Change): boolean =>
      keysOf(item).every((key) => has(value, key));
    const places =
      found.get(this.#lineage.originOf(item)) ?? found.get(idOf(item))?.filter(hasItsFields) ?? [];
    const inLists = places.filter(({ parent }) => Array.isArray(parent!.value));
    const [only, other] = inLists.length ? inLists : places;
    return other ? undefined : only;
  }

  /** Indexes the objects that are at a new location, by origin and by `id`. */
  #list(): Map<unknown, Change[]> {
    const lineage = this.#lineage;
    const found = new Map<unknown, Change[]>();
    for (const change of changesOf({ old: lineage.before, value: lineage.after }).slice(1)) {
      const { value, old } = change;
      const origin = lineage.originOf(value);
      const id = idOf(value);
      if (!isObject(value) || origin === lineage.originOf(old)) continue;
      if (id !== undefined && id === idOf(old)) continue;
      for (const key of id === undefined ? [origin] : [origin, id])
        ensure(found, key, () => []).push(change);
    }
    return found;
  }
}
