/** Says in words how two models differ, such as `rows[2].done: false → true`. */
import { isBranch } from "../model/draft/immer.js";
import { type Path, child, ensure, idOf, isObject, keysOf } from "../model/tree.js";
import { pathText, preview } from "./text.js";

const MOST_CHANGES = 12;
const DEEPEST = 8;
const ROOM = 60;

/** Lists the first differences, and says how many more there are. */
export function differences(old: unknown, value: unknown): string[] {
  const texts: string[] = [];
  let count = 0;
  for (const describe of compare(old, value, [])) {
    count++;
    if (count <= MOST_CHANGES) texts.push(describe());
  }
  return count > MOST_CHANGES ? [...texts, `and ${count - MOST_CHANGES} more`] : texts;
}

/** Yields a function for each difference, so that only those that are shown are put in words. */
function* compare(old: unknown, value: unknown, path: Path): Generator<() => string> {
  if (Object.is(old, value)) return;
  const canEnter = isBranch(old) && isBranch(value) && Array.isArray(old) === Array.isArray(value);
  if (!canEnter || path.length > DEEPEST) {
    yield () => `${pathText(path)}: ${preview(old, ROOM)} → ${preview(value, ROOM)}`;
  } else if (Array.isArray(old)) {
    yield* compareLists(old, value as unknown[], path);
  } else {
    for (const key of new Set([...keysOf(old), ...keysOf(value)])) {
      if (path.length || key !== "errors")
        yield* compare(child(old, key), child(value, key), [...path, key]);
    }
  }
}

function* compareLists(old: unknown[], list: unknown[], path: Path): Generator<() => string> {
  const { pairs, removed } = pairItems(old, list);
  const say = (what: string, item: unknown) => () =>
    `${pathText(path)}: ${what} ${preview(item, ROOM)}`;
  for (const index of removed) yield say("removed", old[index]);
  let lastOldIndex = -1;
  let hasMoved = false;
  for (const [index, oldIndex] of pairs) {
    if (oldIndex === undefined) {
      yield say("added", list[index]);
      continue;
    }
    hasMoved ||= oldIndex < lastOldIndex;
    lastOldIndex = oldIndex;
    yield* compare(old[oldIndex], list[index], [...path, index]);
  }
  if (hasMoved) yield say("reordered to", list);
}

/**
 * For each index of `list` between the unchanged ends, finds the index that its item had. An item is
 * known by its `id` or by itself. One with no `id` that is new at an index is an edit of the old one there.
 */
function pairItems(old: unknown[], list: unknown[]) {
  let start = 0;
  let oldEnd = old.length;
  let end = list.length;
  while (start < oldEnd && start < end && old[start] === list[start]) start++;
  while (oldEnd > start && end > start && old[oldEnd - 1] === list[end - 1]) {
    oldEnd--;
    end--;
  }
  const keyOf = (item: unknown): unknown => idOf(item) ?? item;
  const removed = new Set<number>();
  const oldIndexes = new Map<unknown, number[]>();
  for (let index = oldEnd - 1; index >= start; index--) {
    ensure(oldIndexes, keyOf(old[index]), () => []).push(index);
  }
  for (let index = start; index < oldEnd; index++) removed.add(index);

  const pairs = new Map<number, number | undefined>();
  for (let index = start; index < end; index++) {
    const oldIndex = oldIndexes.get(keyOf(list[index]))?.pop();
    pairs.set(index, oldIndex);
    removed.delete(oldIndex!);
  }
  const hasNoId = (item: unknown): boolean => !isObject(item) || idOf(item) === undefined;
  for (const [index, oldIndex] of pairs) {
    const isEdit = oldIndex === undefined && hasNoId(list[index]) && hasNoId(old[index]);
    if (isEdit && removed.delete(index)) pairs.set(index, index);
  }
  return { pairs, removed };
}
