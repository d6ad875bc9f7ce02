/** Tries what a recipe would do to some data, and changes nothing. */
import { changesOf } from "../../model/changes.js";
import { revise } from "../../model/draft/revise.js";
import { withMarker } from "../../model/marks/pending.js";
import { equal } from "../../model/share.js";
import { type Tree, idOf } from "../../model/tree.js";

/** Changes what `holder` has under `key`, which it may also replace. */
export type Change = (holder: Tree, key: string) => unknown;

/** What the change makes of the data. One that throws makes nothing of it. */
export function tryOut(data: unknown, change: Change): unknown {
  try {
    const run = (): Tree => revise({ data }, (draft) => change(draft, "data")).after;
    return withMarker((value) => value, run).data;
  } catch {
    return data;
  }
}

/** Whether it gives the same when it is made twice, as setting a title does and counting does not. */
export function isRepeatable(data: unknown, change: Change): boolean {
  const once = tryOut(data, change);
  return equal(once, tryOut(once, change));
}

/** Whether it adds an item to a list that has one with that `id` already. */
export function doubles(data: unknown, change: Change): boolean {
  const repeats = (list: unknown): number => {
    const ids = Array.isArray(list) ? list.map(idOf).filter((id) => id !== undefined) : [];
    return ids.length - new Set(ids).size;
  };
  return changesOf({ old: data, value: tryOut(data, change) }).some(
    ({ old, value }) => repeats(value) > repeats(old),
  );
}
