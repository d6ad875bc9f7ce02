import { Reason } from "../action/outcome.js";
import type { Box } from "./box.js";
import type { Item } from "./item.js";

/** Has each action that was never sent give way to the newest with an item's merge key. A creation never does. */
export function merge(box: Box, item: Item): void {
  if (item.mergeKey === undefined) return;
  const alike = box.line.all.filter(
    ({ mergeKey, isHeld, isPassed }) => mergeKey === item.mergeKey && !isHeld && !isPassed,
  );
  for (const older of alike.slice(0, -1))
    if (older.isUnsent && !older.record.ids && box.isMine(older, true))
      older.run?.abort(Reason.Supplanted);
}
