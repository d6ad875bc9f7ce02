/** Carries a small change past a turn that has not looked at it, with no replay. */
import type { Snapshot } from "./apply.js";
import type { Swap } from "./draft/footprint.js";
import type { Marks } from "./marks/marks.js";
import { type Path, type Tree, copy, isPlain, put } from "./tree.js";

const MOST = 8;

const areAlike = (a: unknown, b: unknown): boolean =>
  Array.isArray(a) ? Array.isArray(b) : isPlain(a) && isPlain(b);

/** The keys under which two branches differ, and whether they have other keys. */
function compare(a: Tree, b: Tree): [fields: string[], isReshaped: boolean] {
  if (Array.isArray(a)) {
    const fields: unknown[] = [];
    for (let i = 0; i < a.length && fields.length <= MOST; i++)
      if (!Object.is(a[i], b[i])) fields.push(i);
    return [fields as string[], a.length !== b.length];
  }
  const fields = (Reflect.ownKeys({ ...a, ...b }) as string[]).filter(
    (key) => !Object.is(a[key], b[key]),
  );
  return [fields, Object.keys(a).join() !== Object.keys(b).join()];
}

/** The innermost branches whose own fields differ, unless they are many or lie deep. */
export function swapsBetween(
  old: object,
  value: object,
  path: Path = [],
  swaps: Swap[] = [],
): Swap[] | undefined {
  const [a, b] = [old, value] as [Tree, Tree];
  const [fields, isReshaped] = compare(a, b);
  if (path.length > MOST) return;
  if (isReshaped || !fields.length || !fields.every((key) => areAlike(a[key], b[key])))
    return swaps.push({ path, old, value, fields }) > MOST ? undefined : swaps;
  return fields.every((key) =>
    swapsBetween(a[key] as object, b[key] as object, [...path, key], swaps),
  )
    ? swaps
    : undefined;
}

function swapIn(node: unknown, swap: Swap, marks: Marks | undefined, depth: number): unknown {
  if (depth === swap.path.length) return node === swap.old ? swap.value : undefined;
  // A mark keeps the value that it was made for.
  if (!areAlike(node, node) || marks?.newest) return;
  const key = swap.path[depth] as string;
  const below = depth + 1 < swap.path.length ? marks?.below[marks.keys.indexOf(key)] : undefined;
  const inner = swapIn((node as Tree)[key], swap, below, depth + 1);
  if (inner) put((node = copy(node as object)) as object, key, inner);
  return inner && node;
}

/** The snapshot with the swaps made in it, if each branch is still in its place. */
export function graft(state: Snapshot, swaps: readonly Swap[]): Snapshot | undefined {
  const model = swaps.reduce(
    (model: unknown, swap) => swapIn(model, swap, state.marks, 0),
    state.model,
  );
  return model ? { ...state, model: model as Tree } : undefined;
}
