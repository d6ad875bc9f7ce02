import { Reason } from "../extension.js";
import type { OutboxContext } from "./context.js";
import type { Item } from "./item.js";

/** Cancels the unsent actions that have an item's merge key, all but the newest. A creation is never cancelled. */
export function mergeAlike(outbox: OutboxContext, item: Item): void {
  if (item.mergeKey === undefined) return;
  const alike = outbox.queue.all.filter(
    ({ mergeKey, state }) =>
      mergeKey === item.mergeKey && state !== "held" && state !== "unsendable",
  );
  alike.sort((a, b) => a.madeAt - b.madeAt);
  for (const older of alike.slice(0, -1)) {
    const mayCancel = older.isUnsent && !older.record.ids && outbox.owns(older);
    if (mayCancel) older.run?.abort(Reason.Supplanted);
  }
}
