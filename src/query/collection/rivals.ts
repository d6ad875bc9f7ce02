import type { Row } from "./row.js";
import type { Site } from "./site.js";

/** A creation with a temporary id that is on its way. A row that was first heard of since may be its own. */
export interface Rival {
  readonly row: Row;
  readonly sent: number;
}

/** Those whose row belongs in a list, as it was created or as it is now. */
export function rivalsIn({ table, list }: Pick<Site, "table" | "list">): Rival[] {
  if (!table.unnamed.size || !list.isSequence || !(list.rules.where || list.grows)) return [];
  return [...table.unnamed.values()].flatMap((row) => {
    const { adding, shown } = row.line ?? {};
    const sent = adding?.run.sent;
    return sent && (list.belongs(adding.row) || list.belongs(shown)) ? { row, sent } : [];
  });
}
