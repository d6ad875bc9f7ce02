/**
 * Finds out from a list whether a creation was carried out, for a server that knows no idempotency keys.
 *
 * Before the request, Marea notes the newest rows with the same refs, say the ids 9, 8 and 7 of 30.
 * If no answer comes, it lists again:
 *
 * | The list has now                                   | So the creation |
 * | -------------------------------------------------- | --------------- |
 * | 9, 8, 7 of 30                                      | is sent again   |
 * | 10, 9, 8 of 31, and 10 has the fields that it sent | made row 10     |
 * | 10, 9, 8 of 31, and 10 has other fields            | is unknown      |
 * | 11, 10, 9 of 32, and both have those fields        | is unknown      |
 */
import { type Tree, has, newestRun } from "../../extension.js";
import { isTransient, statusOf } from "../../network/transient.js";
import { keyOf } from "../../query/for-sync.js";
import type { Table } from "../describe/table.js";
import { hasCreated } from "../ledger/ledger.js";
import { type Page, loadRows } from "../read/load.js";
import { type Query, matcherOf } from "../read/query.js";
import { filterFields, isFile, isSameTidied, stringify } from "../values.js";
import type { Delivery } from "./delivery.js";

/** What a list had. It is stored with the creation. */
export interface Sighting {
  readonly where: Tree;
  readonly keys: string[];
  readonly count: number | null;
  /** The lowest id that was seen, if the list went on beyond it. Lower ones are old rows. */
  readonly lowestId?: number;
}

/** For each table: the last look, which also serves the creations that were waiting when it ended. */
const lastLooks = /* @__PURE__ */ new WeakMap<Table, { sighting: Sighting; newestRun: number }>();

/** Any other write may change what a list has, so the next creation looks again. */
export function forgetLook(table: Table): void {
  lastLooks.delete(table);
}

/** The next creation of a run must not take this one's row for its own. */
export function addToLook(table: Table, id: unknown): void {
  const look = lastLooks.get(table);
  if (!look || look.sighting.keys.includes(keyOf(id))) return;
  const { keys, count } = look.sighting;
  look.sighting = {
    ...look.sighting,
    keys: [...keys, keyOf(id)],
    count: count === null ? null : count + 1,
  };
}

/** A server keeps a file under an address, and does not give every field back. */
export function hasFields(row: Tree, sent: Tree): boolean {
  const isSame = ([field, value]: [string, unknown]): boolean =>
    isFile(value) || !has(row, field) || isSameTidied(value, row[field]);
  return Object.entries(sent).every(isSame);
}

/** Gives nothing if the server has no list, or refuses it. */
export async function lookBefore(delivery: Delivery): Promise<Sighting | undefined> {
  const { table, edit, run } = delivery;
  const isSingleRef = (field: string, value: unknown): boolean =>
    table.refs.some((ref) => ref.field === field) && value != null && !Array.isArray(value);
  const where = filterFields(edit.fields, isSingleRef);
  const last = lastLooks.get(table);
  const isShared = last && run.id <= last.newestRun && !delivery.progress.hasLeft;
  if (isShared && stringify(last.sighting.where) === stringify(where)) return last.sighting;

  const page = await listNewest(delivery, where);
  if (!page) return undefined;
  const keys = page.rows.map((row) => keyOf(row[table.keyField]));
  const lowestId = page.hasMore ? Number(keys.at(-1)) : undefined;
  const sighting = { where, keys, count: page.count, lowestId };
  lastLooks.set(table, { sighting, newestRun });
  return sighting;
}

export async function findGainedRow(
  delivery: Delivery,
  { where, keys, count, lowestId = -Infinity }: Sighting,
  sent: Tree,
): Promise<Tree | "absent" | "unknown"> {
  const { table, session } = delivery;
  const page = await listNewest(delivery, where);
  if (!page) return "unknown";
  const idOf = (row: Tree): unknown => row[table.keyField];
  const added = page.rows.filter(
    (row) => !keys.includes(keyOf(idOf(row))) && !(Number(idOf(row)) < lowestId),
  );
  const isOwn = (row: Tree): boolean => hasCreated(session.ledgers.of(table, idOf(row)));
  const gained = added.filter((row) => !isOwn(row)).filter(matcherOf(table, where));
  const matches = gained.filter((row) => hasFields(row, sent));
  if (matches.length === 1) return matches[0]!;
  const hasUnseenGain = count !== null && page.count !== null && page.count > count + added.length;
  return gained.length || hasUnseenGain ? "unknown" : "absent";
}

/**
 * The first page by falling id. If the server does not sort that way, a new row may be on any page,
 * so all are loaded.
 */
async function listNewest(delivery: Delivery, where: Tree): Promise<Page | undefined> {
  const { table, signal } = delivery;
  if (!table.server.list) return undefined;
  const load = (query: Query): Promise<Page> =>
    delivery.ask("load", () => loadRows(table, { where, ...query }, signal, { isQuiet: true }));
  const isNewestFirst = ({ rows }: Page): boolean => {
    const ids = rows.map((row) => Number(row[table.keyField]));
    return ids.every((id, index) => id < (ids[index - 1] ?? Infinity));
  };
  try {
    const first = await load({ order: `-${table.keyField}`, page: 1 }).catch((error: unknown) => {
      // A server may refuse to sort by its key, or even fail at it.
      if (![400, 422, 500].includes(statusOf(error)!)) throw error;
    });
    return first && (!first.hasMore || isNewestFirst(first)) ? first : await load({});
  } catch (error) {
    if (isTransient(error) || statusOf(error) === 401 || signal.aborted) throw error;
    return undefined;
  }
}
