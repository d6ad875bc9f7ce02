import { MAX_DEPTH, type Path, ensure } from "../tree.js";

/** What is happening to a marked value. These are bit flags: combine them with `|`. */
export enum State {
  Pending = 1,
  Adding = 2,
  Removing = 4,
  Updating = 8,
  Moving = 16,
}

/** What one call of `pending` left. It counts while the turn that made it is in flight. */
export interface Mark {
  readonly flags: number;
  readonly value: unknown;
  readonly turn: { readonly live: boolean; readonly order: number };
  /** The mark that was on the same path before this one. */
  readonly older?: Mark;
}

/**
 * The marks at and below one path. This tree mirrors the model, and like the model it is immutable,
 * so a recipe pays only for the marks in the branches that it touches.
 */
export interface Marks {
  readonly newest?: Mark;
  readonly keys: readonly unknown[];
  /** The marks under each of the keys. */
  readonly below: readonly Marks[];
}

export interface LocatedMark {
  readonly path: Path;
  readonly mark: Mark;
}

export const NO_MARKS: Marks = { newest: undefined, keys: [], below: [] };

/** The marks that still count, with their paths. At each path the oldest comes first. */
export function listMarks(marks: Marks, path: Path = [], list: LocatedMark[] = []): LocatedMark[] {
  const here: LocatedMark[] = [];
  for (let mark = marks.newest; mark; mark = mark.older)
    if (mark.turn.live) here.push({ path, mark });
  while (here.length) list.push(here.pop()!);
  marks.keys.forEach((key, i) => listMarks(marks.below[i]!, [...path, key], list));
  return list;
}

export function addMarks(marks: Marks, added: readonly LocatedMark[], depth = 0): Marks {
  if (!added.length) return marks;
  if (depth > MAX_DEPTH) throw new RangeError(`A mark can lie at most ${MAX_DEPTH} levels deep.`);
  let { newest } = marks;
  const groups = new Map<unknown, LocatedMark[]>();
  for (const placed of added) {
    const { path } = placed;
    const { flags, value, turn } = placed.mark;
    if (path.length === depth) newest = { flags, value, turn, older: newest };
    else ensure(groups, path[depth], () => []).push(placed);
  }

  const keys = marks.keys.slice();
  const below = marks.below.slice();
  const indexes = groups.size > 1 && new Map(keys.map((key, i) => [key, i]));
  for (const [key, group] of groups) {
    let index = indexes ? (indexes.get(key) ?? -1) : keys.indexOf(key);
    if (index < 0) index = keys.push(key) - 1;
    below[index] = addMarks(below[index] ?? NO_MARKS, group, depth + 1);
  }
  return { newest, keys, below };
}

function firstLive(mark: Mark | undefined): Mark | undefined {
  while (mark && !mark.turn.live) mark = mark.older;
  return mark;
}

/**
 * Whether two trees have the same marks. Trees whose keys are in another order count as different.
 */
export function sameMarks(a: Marks, b: Marks, same: (a: unknown, b: unknown) => boolean): boolean {
  if (a === b) return true;
  let one = a.newest;
  let other = b.newest;
  while (one !== other) {
    one = firstLive(one);
    other = firstLive(other);
    if (one === other) break;
    if (!one || one.turn !== other?.turn) return false;
    if (one.flags !== other.flags || !same(one.value, other.value)) return false;
    one = one.older;
    other = other.older;
  }
  const [long, short] = a.keys.length > b.keys.length ? [a, b] : [b, a];
  return long.keys.every(
    (key, i) =>
      (i >= short.keys.length || key === short.keys[i]) &&
      sameMarks(long.below[i]!, short.below[i] ?? NO_MARKS, same),
  );
}
