import { type Tree, isPlain } from "../../extension.js";
import { isSameValue, valueIn } from "../values.js";

const CONFLICT = /* @__PURE__ */ Symbol();

/** A key that is missing is not the same as one that holds `null`. */
const isSame = (a: unknown, b: unknown): boolean =>
  (a === undefined) === (b === undefined) && isSameValue(a, b);

function mergeValues(base: unknown, mine: unknown, theirs: unknown): unknown {
  if (isSame(mine, base) || isSame(mine, theirs)) return theirs;
  if (isSame(theirs, base)) return mine;
  if (!isPlain(mine) || !isPlain(theirs)) return CONFLICT;

  const earlier: Tree = isPlain(base) ? base : {};
  const entries = Object.keys({ ...theirs, ...mine }).map((key) => {
    const [before, ours, others] = [earlier, mine, theirs].map((side) => valueIn(side, key));
    return [key, mergeValues(before, ours, others)] as const;
  });
  if (entries.some(([, value]) => value === CONFLICT)) return CONFLICT;
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/**
 * Merges plain objects key by key, to any depth. It gives `undefined`, for a conflict, if both users
 * have changed one key to different values.
 */
export function mergeKeys<Value extends object | null>(
  base: Value,
  mine: Value,
  theirs: Value,
): Value | undefined {
  const merged = mergeValues(base, mine, theirs);
  return merged === CONFLICT ? undefined : (merged as Value);
}
