/** What a query's `where` and `order` mean for one row. Everything here is pure. */
import { type Tree, has, isObject } from "../../extension.js";
import { isTempId } from "../../ids/index.js";
import { compareVersions, keyOf } from "../../query/for-sync.js";
import type { Table } from "../describe/table.js";
import { filterFields, isEmpty, isSameTidied, isSameValue } from "../values.js";

/** A query with nothing in it that has no effect, so that equal queries are one entry. */
export interface Query {
  readonly where?: Tree;
  readonly order?: string | readonly string[];
  readonly page?: number;
  readonly size?: number;
  readonly params?: Tree;
}

export const DEFAULT_PAGE_SIZE = 50;

/** A number from an address is a text, and means the same. */
function readCount(call: string, name: string, given: unknown): number | undefined {
  if (given === undefined) return undefined;
  const count = Number(given);
  if (Number.isInteger(count) && count > 0) return count;
  throw new TypeError(
    `sync: ${call} takes a whole number from 1 for ${name}, and got ${String(given)}.`,
  );
}

export function readQuery(table: Table, given: unknown = {}): Query {
  const call = `${table.name}.list`;
  if (!isObject(given))
    throw new TypeError(`sync: ${call} takes a query, such as { where: { done: false } }.`);
  const { order } = given as Query;
  const where = filterFields((given.where ?? {}) as Tree, (_, value) => value !== undefined);
  const params = filterFields(
    (given.params ?? {}) as Tree,
    (_, value) => value !== undefined && value !== "",
  );
  for (const [field, value] of Object.entries(where)) {
    const isId = field === table.keyField || table.tableOfRef(field);
    const target = table.tableOfRef(field) ?? table;
    if (isId && target.options.idType === Number && /^\d{1,15}$/.test(String(value)))
      where[field] = Number(value);
  }
  const query = {
    where: isEmpty(where) ? undefined : where,
    order: order?.length ? order : undefined,
    page: readCount(call, "page", given.page),
    size: readCount(call, "size", given.size),
    params: isEmpty(params) ? undefined : params,
  };
  return filterFields(query, (_, value) => value !== undefined);
}

/** Returns a test for whether a row fits `where`. With `ifLacking`, so does one that lacks the field. */
export function matcherOf(
  table: Table,
  where: Tree = {},
  { ifLacking = true } = {},
): (row: Tree) => boolean {
  const tests = Object.entries(where).map(([field, wanted]) => {
    const isId = field === table.keyField || !!table.tableOfRef(field);
    const isWanted = (value: unknown): boolean => {
      if (value === wanted) return true;
      if (value == null || wanted == null) return false;
      if (isId) return keyOf(value) === keyOf(wanted);
      // A decimal may be a text on one side, and a number on the other.
      return typeof value === typeof wanted
        ? isObject(value) && isSameValue(value, wanted)
        : isSameTidied(value, wanted);
    };
    return (row: Tree): boolean => {
      if (!has(row, field)) return ifLacking;
      const value = row[field];
      return isWanted(value) || (Array.isArray(value) && value.some(isWanted));
    };
  });
  return (row) => tests.every((test) => test(row));
}

let collator: Intl.Collator | undefined;

/** Numbers and dates go by their value, also as texts. A temporary id is last, and so is an empty value. */
function compareValues(a: unknown, b: unknown): number {
  if (a === b) return 0;
  if (typeof a === "number" && typeof b === "number") return a - b;
  if (a == null || b == null) return Number(a == null) - Number(b == null);
  const tempOrder = Number(isTempId(a)) - Number(isTempId(b));
  if (tempOrder) return tempOrder;
  const order = compareVersions(a, b);
  if (order !== "different") return Number(order === "newer") - Number(order === "older");
  collator ??= new Intl.Collator();
  return collator.compare(String(a), String(b));
}

/** Each field of `order`, with -1 if it falls. */
export function directionsOf(order: Query["order"] = []): [field: string, sign: number][] {
  return [order].flat().map((term) => (term.startsWith("-") ? [term.slice(1), -1] : [term, 1]));
}

export function comparatorOf(order: Query["order"]): (a: Tree, b: Tree) => number {
  const directions = directionsOf(order);
  return (a, b) => {
    for (const [field, sign] of directions) {
      const result = compareValues(a[field], b[field]);
      if (result) return sign * result;
    }
    return 0;
  };
}
