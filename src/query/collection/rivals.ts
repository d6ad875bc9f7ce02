import type { List } from "./list.js";
import type { Row } from "./row.js";
import type { Table } from "./table.js";

/** A creation with a temporary id that is on its way. A row that was first heard of since may be its own. */
export interface Rival {
  readonly row: Row;
  readonly sent: number;
  /** Whether it belongs in the list as it was sent, and not only after the edits that wait for its id. */
  readonly isHome: boolean;
}

/** Those whose row belongs in a list, as it was created or as it is now. */
export function rivalsIn({ table, list }: { table: Table; list: List }): Rival[] {
  if (!table.unnamed.size || !list.isSequence || !(list.rules.where || list.grows)) return [];
  return [...table.unnamed.values()].flatMap((row) => {
    const { adding, shown } = row.line ?? {};
    const sent = adding?.run.sent;
    const isHome = list.belongs(adding?.row);
    return sent && (isHome || list.belongs(shown)) ? { row, sent, isHome } : [];
  });
}
