import { pathOf } from "../changes.js";
import { child, has, idOf, isObject } from "../tree.js";
import { type Mark, type Marks, NONE, type Placed, addMarks, listMarks } from "./marks.js";
import { Arrivals, type Lineage, ListTracer } from "./tracer.js";

/**
 * Moves marks from one model to where their places are in the next.
 * A mark of `writer`, which made the change, ends if its value has changed.
 */
export function carry(root: Marks, lineage: Lineage, writer?: Mark["turn"]): Marks {
  if (root === NONE) return root;
  const arrivals = new Arrivals(lineage);
  const strays: Placed[] = [];

  /** Says whether the item has turned up elsewhere, and if so sends its marks after it. */
  const pursue = (marks: Marks, item: unknown): boolean => {
    const arrival = isObject(item) && arrivals.find(item);
    if (arrival) listMarks(walk(marks, item, arrival.value), pathOf(arrival), strays);
    return !!arrival;
  };

  /** A key keeps its own marks whatever it holds. Those inside an object belong to that object. */
  const underKey = (marks: Marks, item: unknown, value: unknown): Marks => {
    const isThing = marks.keys.length && isObject(item) && !Array.isArray(item);
    if (isThing && lineage.originOf(item) !== lineage.originOf(value)) {
      const id = idOf(item);
      const isOther = id !== undefined && id !== idOf(value);
      const hasLeft =
        (isOther || id === undefined) && pursue({ ...marks, newest: undefined }, item);
      if (isOther || hasLeft) marks = { ...NONE, newest: marks.newest };
    }
    return walk(marks, item, value);
  };

  const walk = (marks: Marks, before: unknown, after: unknown): Marks => {
    if (Object.is(before, after)) return marks;
    let { newest } = marks;
    while (newest && newest.turn === writer) newest = newest.older;

    const list =
      Array.isArray(before) && Array.isArray(after) && new ListTracer(before, after, lineage);
    const [keys, below] = [marks.keys.slice(), marks.below.slice()];
    let count = 0;
    for (let i = 0; i < keys.length; i++) {
      let key = keys[i];
      let inner = below[i]!;
      if (list) {
        const item = (before as unknown[])[key as number];
        const index = list.find(key as number);
        if (index === undefined && pursue(inner, item)) continue;
        if ((key = index ?? list.successor(key as number)) === undefined) continue;
        const value = (after as unknown[])[key as number];
        if (item !== value) inner = walk(inner, item, value);
      } else {
        const item = child(before, key);
        if (!has(after, key)) {
          pursue(inner, item);
          continue;
        }
        inner = underKey(inner, item, child(after, key));
      }
      if (inner === NONE) continue;
      keys[count] = key;
      below[count++] = inner;
    }
    keys.length = below.length = count;
    return newest || count ? { newest, keys, below } : NONE;
  };

  return addMarks(walk(root, lineage.before, lineage.after), strays);
}
