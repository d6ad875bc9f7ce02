/**
 * Decides which waiting actions may be sent now. Everything here is pure.
 *
 * Each action claims the things that it changes, and those that it needs to stay as they are. It
 * waits for each earlier action that changes one of its claims, or that needs what it changes.
 *
 * | Waiting, oldest first      | Changes   | Needs     | May go                   |
 * | -------------------------- | --------- | --------- | ------------------------ |
 * | rename invoice 1           | invoice 1 |           | yes                      |
 * | edit line 5, of invoice 1  | line 5    | invoice 1 | after the rename         |
 * | edit line 6, of invoice 2  | line 6    | invoice 2 | yes                      |
 * | edit line 7, of invoice 2  | line 7    | invoice 2 | yes                      |
 * | remove invoice 2           | invoice 2 |           | after lines 6 and 7      |
 * | an action with no claims   |           |           | after all, and before all |
 */
export interface Claims {
  readonly changes: readonly string[];
  readonly needs: readonly string[];
}

/** Yields the actions that no earlier one holds back. It reads `waiting` only as far as it is asked to. */
export function* unblocked<Item>(
  waiting: Iterable<Item>,
  claimsOf?: (item: Item) => Claims | undefined,
): Generator<Item> {
  const changed = new Set<string>();
  const needed = new Set<string>();
  for (const item of waiting) {
    const claims = claimsOf?.(item);
    if (!claims) {
      if (!changed.size) yield item;
      return;
    }

    const { changes, needs } = claims;
    const isBlocked =
      changes.some((claim) => changed.has(claim) || needed.has(claim)) ||
      needs.some((claim) => changed.has(claim));
    if (!isBlocked) yield item;
    for (const claim of changes) changed.add(claim);
    for (const claim of needs) needed.add(claim);
  }
}
