/** Asks a server's `list` for the rows of a query, whether it gives pages or all its rows at once. */
import { DEV, type Tree, isObject, warn } from "../../extension.js";
import { keyOf } from "../../query/for-sync.js";
import type { Table } from "../describe/table.js";
import { readAnswer } from "../send/answer.js";
import { isGone } from "../send/failures.js";
import type { ListRequest } from "../types.js";
import { DEFAULT_PAGE_SIZE, type Query, comparatorOf, directionsOf, matcherOf } from "./query.js";

const MAX_PAGES = 100;

/** The data of a list's entry. */
export interface Page {
  readonly rows: Tree[];
  /** The number of rows on all pages, if that is known. */
  readonly count: number | null;
  readonly hasMore: boolean;
}

type Answer = Tree[] | { rows: Tree[]; count?: number; hasMore?: boolean };

/** With `isQuiet`, a server that ignores a part of the query causes no warning. */
export async function loadRows(
  table: Table,
  query: Query,
  signal: AbortSignal,
  { isQuiet = false } = {},
): Promise<Page> {
  const { page = 1 } = query;
  const first = await askForPage(table, query, page, signal);
  if (Array.isArray(first)) return pageOfAll(table, query, first);
  if (query.page) {
    if (DEV && !isQuiet) warnOfIgnored(table, query, first.rows);
    const count = first.count ?? null;
    const rowsBefore = query.size ? (page - 1) * query.size : undefined;
    return { rows: first.rows, count, hasMore: hasMoreAfter(first, query, rowsBefore) };
  }

  // A row may come twice, if the pages shift while they load.
  const byKey = new Map<string, Tree>();
  let rowsBefore = 0;
  for (let number = 1, answer = first; ; number++) {
    for (const row of answer.rows) byKey.set(keyOf(row[table.keyField]), row);
    if (!hasMoreAfter(answer, query, rowsBefore)) break;
    if (number === MAX_PAGES) {
      throw new RangeError(
        `sync: ${table.name}.list has more than ${MAX_PAGES} pages. Ask for one page, or narrow it.`,
      );
    }
    rowsBefore += answer.rows.length;
    answer = (await askForPage(table, query, number + 1, signal)) as typeof first;
  }
  return pageOfAll(table, { where: query.where }, [...byKey.values()]);
}

/** `rowsBefore` is the number of rows on the earlier pages, if that is known. */
function hasMoreAfter(
  { rows, count, hasMore }: Exclude<Answer, Tree[]>,
  query: Query,
  rowsBefore?: number,
): boolean {
  if (!rows.length || hasMore !== undefined) return !!hasMore && rows.length > 0;
  if (count === undefined) return rows.length === query.size;
  if (rowsBefore !== undefined) return rowsBefore + rows.length < count;
  // With no size to go by, the earlier pages are taken to be as long as this one.
  return query.page! * rows.length < count;
}

async function askForPage(
  table: Table,
  query: Query,
  page: number,
  signal: AbortSignal,
): Promise<Answer> {
  const { where = {}, params = {}, order, size } = query;
  const { keyField } = table;
  const request: ListRequest<Tree> = {
    kind: "list",
    where,
    page,
    size,
    params,
    signal,
    keyField,
    table: table.outline,
    order: order as string | undefined,
  };
  let answer: unknown;
  try {
    answer = await readAnswer(table.server.list!(request), {}, keyField);
  } catch (error) {
    // Django answers 404 past the last page.
    if (page > 1 && isGone(error)) return { rows: [] };
    throw error;
  }
  if (Array.isArray(answer)) return answer;
  if (isObject(answer) && Array.isArray(answer.rows)) {
    const { rows, count, hasMore } = answer;
    return {
      rows,
      count: count == null ? undefined : Number(count),
      hasMore: hasMore as boolean | undefined,
    };
  }
  throw new TypeError(
    `sync: ${table.name}'s list must give an array of rows, or { rows, count, hasMore }. With rest, give it a backend or decode.`,
  );
}

/** Does what a server that gives all its rows has not done. */
function pageOfAll(
  table: Table,
  { where, order, page, size = DEFAULT_PAGE_SIZE }: Query,
  all: Tree[],
): Page {
  const rows = all.filter(matcherOf(table, where));
  if (order) rows.sort(comparatorOf(order));
  const count = rows.length;
  if (!page) return { rows, count, hasMore: false };
  return { rows: rows.slice((page - 1) * size, page * size), count, hasMore: page * size < count };
}

function warnOfIgnored(table: Table, { where, order, size = Infinity }: Query, rows: Tree[]): void {
  // Databases differ in where an empty value goes, and in whether capitals come first.
  const [[field, sign] = []] = directionsOf(order);
  const filled = field ? rows.filter((row) => row[field] != null) : [];
  const compare = comparatorOf([order ?? []].flat()[0]);
  const isSorted = (isInOrder: (a: Tree, b: Tree) => boolean): boolean =>
    filled.every((row, index) => !index || isInOrder(filled[index - 1]!, row));
  const byCode = (a: Tree, b: Tree): boolean =>
    sign! > 0 ? `${a[field!]}` <= `${b[field!]}` : `${a[field!]}` >= `${b[field!]}`;
  const ignored = {
    where: !rows.every(matcherOf(table, where)),
    order:
      !isSorted((a, b) => compare(a, b) <= 0) &&
      !(typeof filled[0]?.[field!] === "string" && isSorted(byCode)),
    size: rows.length > size,
  };
  for (const [part, isIgnored] of Object.entries(ignored)) {
    if (isIgnored)
      warn("ignored-query", `sync: the server has ignored the ${part} of ${table.name}.list.`);
  }
}
