/**
 * Chooses the server's copy of a row that an update or a removal is compared with. The first line
 * that fits decides.
 *
 * | When                                                      | The copy is         |
 * | --------------------------------------------------------- | ------------------- |
 * | `readFirst`, or a removal takes nested rows with it       | read                |
 * | the table has no versions                                 | the page's own      |
 * | the page's copy lacks a field, is old or shows a conflict | read                |
 * | otherwise                                                 | the page's own      |
 */
import { type Tree, has } from "../../extension.js";
import { compareVersions } from "../../query/for-sync.js";
import type { Delivery } from "./delivery.js";

export function copyToCompare(delivery: Delivery): Tree | Promise<Tree> {
  const { session, table, edit } = delivery;
  if (mustRead(delivery)) return readCopy(delivery);
  const known = session.ledgers.copyOf(table, edit.id);
  if (!table.versionField) return known ?? edit.base;
  return known && canBeReliedOn(delivery, known) ? known : readCopy(delivery);
}

/** The outer row's version says nothing of the rows inside it, so their removal always looks first. */
export function mustRead({ table, edit }: Delivery): boolean {
  const { server, embeds } = table;
  const removesNested = edit.kind === "remove" && embeds.some(({ ref }) => ref?.cascades);
  return !!server.readFirst || (removesNested && !!server.read);
}

/** A read may lack fields that a list has. Those count if they are of the same version. */
export async function readCopy(delivery: Delivery): Promise<Tree> {
  const { session, table, edit } = delivery;
  const known = session.ledgers.copyOf(table, edit.id);
  const row = await delivery.read();
  const isSameVersion = compareVersions(table.versionOf(row), table.versionOf(known)) === "same";
  return isSameVersion || !table.versionField ? { ...known, ...row } : row;
}

/** The server checks the version, so an old copy costs only a 412. But it may show a false conflict. */
function canBeReliedOn(delivery: Delivery, known: Tree): boolean {
  const { session, table, edit, mine } = delivery;
  const fieldsToCompare = Object.keys(mine ?? table.editable(edit.base));
  if (!fieldsToCompare.every((field) => has(known, field))) return false;

  const lastSave = session.ledgers.of(table, edit.id).findLast(({ state }) => state === "saved");
  for (const version of [table.versionOf(edit.base), lastSave?.version]) {
    const order = compareVersions(table.versionOf(known), version);
    if (order === "older" || order === "different") return false;
  }
  return delivery.conflictsWith(known).length === 0;
}
