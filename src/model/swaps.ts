/**
 * Lets a replay skip a turn that has not looked at what changed.
 *
 * Say `rename(1)` and then `rename(2)` are in flight, and the first fails. The input of the second
 * turn now differs by one swap: `rows[0]`, in its `title`. That turn's footprint shows that it
 * drafted only `rows[1]`, and that its `find` read only `id` of the other rows. So its recipe would
 * do the same again. Instead of running it, the timeline puts the new `rows[0]` into the turn's old
 * result.
 */
import type { Snapshot } from "./apply.js";
import type { Swap } from "./draft/footprint.js";
import type { Marks } from "./marks/marks.js";
import { type Path, type Tree, copy, isPlain, put } from "./tree.js";

const MAX_SWAPS = 8;

const areAlike = (a: unknown, b: unknown): boolean =>
  Array.isArray(a) ? Array.isArray(b) : isPlain(a) && isPlain(b);

/** The keys under which two branches differ, and whether they have other keys. */
function compare(a: Tree, b: Tree): { fields: string[]; isReshaped: boolean } {
  if (Array.isArray(a)) {
    const fields: unknown[] = [];
    for (let i = 0; i < a.length && fields.length <= MAX_SWAPS; i++)
      if (!Object.is(a[i], b[i])) fields.push(i);
    return { fields: fields as string[], isReshaped: a.length !== b.length };
  }
  const fields = (Reflect.ownKeys({ ...a, ...b }) as string[]).filter(
    (key) => !Object.is(a[key], b[key]),
  );
  return { fields, isReshaped: Object.keys(a).join() !== Object.keys(b).join() };
}

/**
 * Lists the innermost branches whose own fields differ. Returns `undefined` if they are many or lie
 * deep.
 */
export function swapsBetween(
  old: object,
  value: object,
  path: Path = [],
  swaps: Swap[] = [],
): Swap[] | undefined {
  const [a, b] = [old, value] as [Tree, Tree];
  const { fields, isReshaped } = compare(a, b);
  if (path.length > MAX_SWAPS) return;
  if (isReshaped || !fields.length || !fields.every((key) => areAlike(a[key], b[key]))) {
    swaps.push({ path, old, value, fields });
    return swaps.length > MAX_SWAPS ? undefined : swaps;
  }
  return fields.every((key) =>
    swapsBetween(a[key] as object, b[key] as object, [...path, key], swaps),
  )
    ? swaps
    : undefined;
}

function swapIn(node: unknown, swap: Swap, marks: Marks | undefined, depth: number): unknown {
  if (depth === swap.path.length) return node === swap.old ? swap.value : undefined;
  // A marked branch is never swapped, since its mark holds the value that it was made for.
  if (!areAlike(node, node) || marks?.newest) return;
  const key = swap.path[depth] as string;
  const below = depth + 1 < swap.path.length ? marks?.below[marks.keys.indexOf(key)] : undefined;
  const inner = swapIn((node as Tree)[key], swap, below, depth + 1);
  if (!inner) return undefined;
  const changed = copy(node as object);
  put(changed, key, inner);
  return changed;
}

/**
 * Returns the snapshot with the swaps made in it, or `undefined` if a branch is no longer at its
 * path.
 */
export function applySwaps(state: Snapshot, swaps: readonly Swap[]): Snapshot | undefined {
  const model = swaps.reduce(
    (model: unknown, swap) => swapIn(model, swap, state.marks, 0),
    state.model,
  );
  return model ? { ...state, model: model as Tree } : undefined;
}
