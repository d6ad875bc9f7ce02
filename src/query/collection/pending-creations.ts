import type { ConfirmedList } from "./confirmed-list.js";
import type { Row } from "./row.js";

/**
 * A creation with a temporary id whose request has left. A row that was first heard of since then
 * may be the server's copy of it, and showing both would show one row twice.
 */
export interface PendingCreation {
  readonly row: Row;
  readonly sentAt: number;
  /** Whether it belongs in the list as it was sent, and not only after the edits that wait for its id. */
  readonly belongsAsSent: boolean;
}

/** The pending creations that belong in a list, as they were sent or as they are now. */
export function pendingCreationsIn({ table, rules }: ConfirmedList): PendingCreation[] {
  if (!table.tempRows.size || !rules.isSequence || !(rules.hasWhere || rules.grows)) return [];
  return [...table.tempRows.values()].flatMap((row) => {
    const { creation, shown } = row.edits ?? {};
    const sentAt = creation?.run.sent;
    const belongsAsSent = rules.belongs(creation?.row);
    return sentAt && (belongsAsSent || rules.belongs(shown)) ? { row, sentAt, belongsAsSent } : [];
  });
}

/**
 * Returns a test for the rows that a list has to hide until its pending creations are identified.
 * Those are the rows that were first heard of after a creation left. But if such a row came with
 * the list's first data, the creation is hidden instead, so that the list is not shown with a gap.
 */
export function duplicateTestFor(list: ConfirmedList): (row: Row) => boolean {
  const { copies, filledAt = 0 } = list;
  const hiddenCreations = new Set<Row>();
  let hideAfter = Infinity;
  for (const { row, sentAt, belongsAsSent } of pendingCreationsIn(list)) {
    const cameWithFirstData = ({ firstSeenAt }: Row): boolean =>
      firstSeenAt > sentAt && firstSeenAt <= filledAt;
    if (!belongsAsSent) hideAfter = Math.min(hideAfter, Math.max(sentAt, filledAt));
    else if ([...copies.keys()].some(cameWithFirstData)) hiddenCreations.add(row);
    else hideAfter = Math.min(hideAfter, sentAt);
  }
  return (row) => row.firstSeenAt > hideAfter || hiddenCreations.has(row);
}
