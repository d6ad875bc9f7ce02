/**
 * Merges lists of ids or other primitives. What either user has added is there, and what either has
 * removed is gone.
 *
 * @example
 * sync({ issues: { rows, server, merge: { labels: mergeSets } } });
 */
export function mergeSets<Item extends string | number | boolean | null>(
  base: readonly Item[] | null | undefined,
  mine: readonly Item[] | null | undefined,
  theirs: readonly Item[] | null | undefined,
): Item[] {
  // An id may be a number on one side, and a text on the other.
  const keysOf = (items: readonly Item[] | null | undefined): Set<string> =>
    new Set(items?.map(String));
  const inBase = keysOf(base);
  const inMine = keysOf(mine);
  const inTheirs = keysOf(theirs);
  const isKept = (key: string): boolean =>
    !inBase.has(key) || (inMine.has(key) && inTheirs.has(key));
  // The side that has changed the order decides it.
  const hasTheirsChanged = String(base ?? []) !== String(theirs ?? []);
  const sides = hasTheirsChanged ? [theirs, mine] : [mine, theirs];
  const merged = new Map<string, Item>();
  for (const item of sides.flatMap((side) => side ?? [])) {
    if (isKept(String(item)) && !merged.has(String(item))) merged.set(String(item), item);
  }
  return [...merged.values()];
}
