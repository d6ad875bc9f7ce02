import type { Revision } from "./recipe.js";
import { type Path, child, eachChange, has, isObject } from "./tree.js";

export function idOf(item: unknown): unknown {
  return isObject(item) ? (item.id ?? undefined) : undefined;
}

/**
 * Where the place at `path` is after a recipe has run: the same array if it has not moved,
 * and `undefined` if it is gone.
 */
export function follow(path: Path, revision: Revision): Path | undefined {
  let before: unknown = revision.before;
  let after: unknown = revision.after;
  let result = path;
  for (let depth = 0; depth < path.length && before !== after; depth++) {
    const key = path[depth];
    const item = child(before, key);
    const rest = path.length - depth;
    let next = key;
    if (Array.isArray(before) && Array.isArray(after)) {
      next = isObject(item)
        ? indexOfObject(before, after, key as number, revision)
        : indexOfPrimitive(before, after, key as number);
    }
    before = item;
    if (has(after, next)) {
      if (next !== key) result = result.with(-rest, next);
      after = child(after, next);
      continue;
    }
    const moved = isObject(item) ? findElsewhere(item, revision) : undefined;
    if (!moved) return;
    result = [...moved.path, ...path.slice(depth + 1)];
    after = moved.value;
  }
  return result;
}

function indexOfObject(before: unknown[], after: unknown[], index: number, revision: Revision) {
  const item = before[index];
  if (after[index] === item) return index;
  const id = idOf(item);
  const edited = revision.copyOf(item);
  if (edited && after[index] === edited) return index;

  let found = after.indexOf(edited ?? item);
  if (found < 0 && id !== undefined) found = after.findIndex((other) => idOf(other) === id);
  if (found >= 0 || id !== undefined || before.length !== after.length) return found;
  // With no `id` to go by, a new object in the same slot counts as its replacement.
  const slot = after[index];
  return before.some((other) => other === slot || revision.copyOf(other) === slot) ? -1 : index;
}

/** Equal primitives cannot be told apart, so this goes by what stands around the item. */
function indexOfPrimitive(before: unknown[], after: unknown[], index: number) {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  while (head < shorter && Object.is(before[head], after[head])) head++;
  if (index < head) return index;
  let tail = 0;
  while (head + tail < shorter && Object.is(before.at(-1 - tail), after.at(-1 - tail))) tail++;
  if (index >= before.length - tail) return index + after.length - before.length;

  // In the stretch that changed, the second "a" is still the second "a".
  const value = before[index];
  let rank = before.slice(head, index).filter((other) => Object.is(other, value)).length;
  for (let i = head; i < after.length - tail; i++) {
    if (Object.is(after[i], value) && rank-- === 0) return i;
  }
  return before.length === after.length ? index : -1;
}

/** An item that left its container may have gone to another, as a card goes to another column. */
function findElsewhere(item: object, revision: Revision) {
  const target = revision.copyOf(item) ?? item;
  let found: { path: Path; value: unknown } | undefined;
  eachChange(revision.before, revision.after, (value, path) => {
    if (value === target) found ??= { path, value };
  });
  return found;
}
