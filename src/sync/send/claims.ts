/** Says for `network/schedule.ts` which edits must keep their order when several are sent at once. */
import type { Claims } from "../../network/schedule.js";
import { tablesThatCascadeFrom } from "../describe/relations.js";
import type { Edit } from "../edit/edit.js";
import type { Ledgers } from "../ledger/ledgers.js";

export function claimsOf(
  { table, kind, id, base, fields, undoes }: Edit,
  ledgers: Ledgers,
): Claims {
  // The row may have moved to another parent since the base, by this user's edit or a colleague's.
  const written = ledgers.of(table, id).map(({ own }) => own);
  const states = [base, ...written, table.confirmed(id) ?? {}, fields];
  const referred = states.flatMap((row) => table.rowsReferredToBy(row));
  const changes = [table.nameOf(id)];
  // A server numbers new rows in the order in which they come.
  if (kind === "create") changes.push(`creation in ${table.name}`);
  // It must not make the row again before it is known that the removal was not refused.
  if (kind === "create" && undoes) changes.push(`all of ${table.name}`);
  // A grandchild does not name this row, so a removal or a command waits for all of its table.
  for (const { from, cascades } of kind === "create" || kind === "update" ? [] : table.referrers) {
    for (const { name } of cascades ? tablesThatCascadeFrom(from) : [])
      changes.push(`all of ${name}`);
  }
  return {
    changes,
    needs: [`all of ${table.name}`, ...referred.map((one) => one.table.nameOf(one.id))],
  };
}
