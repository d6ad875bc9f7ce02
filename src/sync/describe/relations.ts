/** Follows the declared refs from one row to others. */
import type { Tree } from "../../extension.js";
import { type Row, keyOf, keysIn } from "../../query/for-sync.js";
import type { Table } from "./table.js";

export interface TableRow {
  readonly table: Table;
  readonly row: Row;
}

/** The known rows that the server removes with this one, to any depth. A parent comes before its children. */
export function rowsThatCascadeFrom(table: Table, id: unknown): TableRow[] {
  const found: TableRow[] = [];
  const seen = new Set([table.rowTable.find(id)]);
  const addChildren = (parent: Table, parentId: unknown): void => {
    for (const { from, field, index, cascades } of parent.referrers) {
      for (const row of cascades ? index.rowsWith(parentId) : []) {
        const refers = keysIn(row.shown ?? row.confirmed, field).includes(keyOf(parentId));
        if (!refers || seen.has(row)) continue;
        seen.add(row);
        found.push({ table: from, row });
      }
    }
  };
  addChildren(table, id);
  for (const child of found) addChildren(child.table, child.row.key);
  return found;
}

/** The names of a row, and of all the rows that it cascades from. `fields` stand in if it is not loaded. */
export function lineageOf(table: Table, id: unknown, fields: Tree = {}): Set<string> {
  const names = new Set<string>();
  const visit = (one: Table, oneId: unknown, standIn?: Tree): void => {
    if (names.has(one.nameOf(oneId))) return;
    names.add(one.nameOf(oneId));
    const row = one.shown(oneId) ?? one.confirmed(oneId) ?? standIn;
    for (const { field, to, cascades } of one.refs) {
      if (cascades) for (const key of keysIn(row, field)) visit(to, key);
    }
  };
  visit(table, id, fields);
  return names;
}

/** The tables whose rows may cascade from a row of this one, to any depth. */
export function tablesThatCascadeFrom(table: Table): Set<Table> {
  const childrenOf = ({ referrers }: Table): Table[] =>
    referrers.filter(({ cascades }) => cascades).map(({ from }) => from);
  const tables = new Set(childrenOf(table));
  for (const child of tables) for (const grandchild of childrenOf(child)) tables.add(grandchild);
  return tables;
}

/** The known rows that the server may change with an edit of this one: those that it nests in, or computes fields of. */
export function rowsThatFollow(table: Table, row: Row): Row[] {
  const follows = (other: Table): boolean =>
    !!other.options.readOnly?.length || other.embeds.some((embed) => embed.table === table);
  const parents = table.refs
    .filter(({ to }) => follows(to))
    .flatMap(({ field, to }) =>
      [...keysIn(row.confirmed, field), ...keysIn(row.shown, field)].flatMap(
        (key) => to.rowTable.find(key) ?? [],
      ),
    );
  const children = table.referrers
    .filter(({ from }) => follows(from))
    .flatMap(({ index }) => index.rowsWith(row.key));
  return [...parents, ...children];
}
