/** Settles with a table's `merge` the fields of an update that a colleague has changed too. */
import { type Tree, has } from "../../extension.js";
import { mayHaveSaved } from "../ledger/ledger.js";
import { isSameTidied, isSameValue, valueIn } from "../values.js";
import type { Delivery } from "./delivery.js";

/**
 * Returns the values to send for those of the `changed` fields that need no question to the user.
 * `lastMerged` are the fields of the edit's last request, if that was merged.
 */
export function mergeChanges(
  delivery: Delivery,
  changed: readonly string[],
  theirs: Tree,
  lastMerged: Tree | undefined,
): Tree {
  const merged: Tree = {};
  for (const field of changed.filter((one) => has(theirs, one))) {
    const wasMerged = delivery.isInDoubt && has(lastMerged, field);
    const isSavedAlready = wasMerged && isSameTidied(lastMerged![field], theirs[field]);
    const value = isSavedAlready ? theirs[field] : mergeField(delivery, field, theirs[field]);
    if (value !== undefined) merged[field] = value;
  }
  return merged;
}

/** Gives `undefined` for a conflict. */
function mergeField(delivery: Delivery, field: string, theirs: unknown): unknown {
  const { table, edit } = delivery;
  const base = baseOfMerge(delivery, field);
  const mine = edit.fields[field];
  const value = table.merge(field, base, mine, theirs);
  if (value === undefined || !delivery.isInDoubt) return value;

  // The server may have this edit already. Merging is safe then only if doing it twice changes nothing.
  const mergedTwice = table.merge(field, base, mine, value);
  return isSameValue(mergedTwice, value) ? value : undefined;
}

/** The value that the user had entered before this edit, unless that was never saved. */
function baseOfMerge({ session, table, edit }: Delivery, field: string): unknown {
  const ledger = session.ledgers.of(table, edit.id);
  const typedOver = valueIn(edit.typedOver, field);
  const isTypedOver = has(edit.typedOver, field) && mayHaveSaved(ledger, field, typedOver);
  return isTypedOver ? typedOver : valueIn(edit.base, field);
}
