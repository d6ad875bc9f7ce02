import { pathOf } from "../changes.js";
import { child, has, idOf, isObject } from "../tree.js";
import { type LocatedMark, type Mark, type Marks, NO_MARKS, addMarks, listMarks } from "./marks.js";
import { type Lineage, ListTracer, MovedItems } from "./tracer.js";

/**
 * Moves marks from one model to where their values are in the next. If `rows[2].title` is marked
 * and a recipe removes `rows[0]`, the mark moves to `rows[1].title`.
 *
 * A mark of `writer`, the turn that made the change, ends if its value has changed.
 */
export function carry(root: Marks, lineage: Lineage, writer?: Mark["turn"]): Marks {
  if (root === NO_MARKS) return root;
  const carrier = new MarkCarrier(lineage, writer);
  const stayed = carrier.walk(root, lineage.before, lineage.after);
  return addMarks(stayed, carrier.moved);
}

class MarkCarrier {
  /** The marks of items that have left their container, with their new paths. */
  readonly moved: LocatedMark[] = [];
  readonly #movedItems: MovedItems;

  constructor(
    private readonly lineage: Lineage,
    private readonly writer: Mark["turn"] | undefined,
  ) {
    this.#movedItems = new MovedItems(lineage);
  }

  /** Returns the marks for `after`, given those for `before`. */
  walk(marks: Marks, before: unknown, after: unknown): Marks {
    if (Object.is(before, after)) return marks;
    let { newest } = marks;
    while (newest && newest.turn === this.writer) newest = newest.older;

    const isList = Array.isArray(before) && Array.isArray(after);
    const list = isList ? new ListTracer(before, after, this.lineage) : undefined;
    const keys: unknown[] = [];
    const below: Marks[] = [];
    for (let i = 0; i < marks.keys.length; i++) {
      let key = marks.keys[i];
      let inner = marks.below[i]!;
      const item = child(before, key);
      if (list) {
        const index = list.find(key as number);
        if (index === undefined && this.#followMovedItem(inner, item)) continue;
        key = index ?? list.successor(key as number);
        if (key === undefined) continue;
        inner = this.walk(inner, item, child(after, key));
      } else if (has(after, key)) inner = this.#walkUnderKey(inner, item, child(after, key));
      else {
        this.#followMovedItem(inner, item);
        continue;
      }
      if (inner === NO_MARKS) continue;
      keys.push(key);
      below.push(inner);
    }
    return newest || keys.length ? { newest, keys, below } : NO_MARKS;
  }

  /** If the item has turned up elsewhere, sends its marks after it and returns `true`. */
  #followMovedItem(marks: Marks, item: unknown): boolean {
    const found = isObject(item) ? this.#movedItems.find(item) : undefined;
    if (found) listMarks(this.walk(marks, item, found.value), pathOf(found), this.moved);
    return found !== undefined;
  }

  /** A key keeps its own marks whatever it holds. The marks inside an object belong to that object. */
  #walkUnderKey(marks: Marks, item: unknown, value: unknown): Marks {
    const hasMarksInside = marks.keys.length && isObject(item) && !Array.isArray(item);
    if (hasMarksInside && this.lineage.originOf(item) !== this.lineage.originOf(value)) {
      const id = idOf(item);
      const isOtherRow = id !== undefined && id !== idOf(value);
      const mayHaveMoved = isOtherRow || id === undefined;
      const hasMoved = mayHaveMoved && this.#followMovedItem({ ...marks, newest: undefined }, item);
      if (isOtherRow || hasMoved) marks = { ...NO_MARKS, newest: marks.newest };
    }
    return this.walk(marks, item, value);
  }
}
