/** Checks the declarations that `sync()` is given, and joins the tables that they name. */
import { DEV, type Tree, isObject, warnOfUnknown } from "../../extension.js";
import { Embedding, type NestedRows, RefIndex, tableOf } from "../../query/for-sync.js";
import { comparatorOf } from "../read/query.js";
import type { TableOptions } from "../types.js";
import { Table } from "./table.js";

const OPTIONS = "rows server idType defaults onConflict refs readOnly embeds merge commands cache";
const SERVER_FUNCTIONS = [
  "create",
  "update",
  "remove",
  "read",
  "restore",
  "find",
  "list",
  "command",
];

function reject(problem: string): never {
  throw new TypeError(`sync: ${problem}.`);
}

export function describeTables(declared: Record<string, TableOptions<Tree>>): Table[] {
  const tables: Table[] = [];
  for (const [name, options] of Object.entries(declared)) {
    checkOptions(name, options);
    tables.push(new Table(name, options, tables));
  }
  if (new Set(tables.map(({ rowTable }) => rowTable)).size < tables.length) {
    reject("each table needs a collection of its own");
  }
  for (const table of tables) addRefs(table, tables);
  for (const table of tables) addEmbeds(table, tables);
  return tables;
}

function checkOptions(name: string, options: TableOptions<Tree>): void {
  const rowTable = tableOf(options?.rows);
  if (!rowTable || !isObject(options.server)) {
    reject(
      `each table is { rows, server }, with a collection and an object of functions. "${name}" is not`,
    );
  }
  if (DEV) warnOfUnknown(`sync: "${name}"`, options, OPTIONS);
  const { idType = String, defaults, onConflict, readOnly = [], merge, commands } = options;
  const server = options.server as Tree;
  if (idType !== String && idType !== Number) reject(`the idType of "${name}" is String or Number`);
  if (!Array.isArray(readOnly)) reject(`the readOnly of "${name}" is a list of fields`);
  const functions = [
    ...Object.entries({ defaults, onConflict, ...merge, ...commands }),
    ...SERVER_FUNCTIONS.map((method) => [method, server[method]]),
  ];
  for (const [option, given] of functions) {
    if (given !== undefined && typeof given !== "function") {
      reject(`"${name}" takes a function for ${option}`);
    }
  }

  const needsRead = rowTable.versionField ? "a version" : server.readFirst && "readFirst";
  if (needsRead && !server.read) {
    reject(`"${name}" has ${needsRead}, so its server needs a read function`);
  }
  if (commands && !server.command) {
    reject(`"${name}" has commands, so its server needs a command function`);
  }
}

/** Reads a ref or an embed, which is a table's name, or an object that has it as `table`. */
function readRelation(
  { name }: Table,
  [field, declared]: [string, unknown],
  tables: Table[],
  known: string,
): { target: Table; options: Tree } {
  const options = isObject(declared) ? declared : { table: declared };
  if (DEV) warnOfUnknown(`sync: ${name}.${field}`, options, known);
  const target = tables.find((table) => table.name === options.table);
  if (target) return { target, options };
  const names = tables.map((table) => table.name).join(", ");
  reject(`${name}.${field} names the table "${options.table}". The tables are: ${names}`);
}

function addRefs(from: Table, tables: Table[]): void {
  for (const entry of Object.entries(from.options.refs ?? {})) {
    const [field] = entry;
    const { target: to, options } = readRelation(from, entry, tables, "table cascade");
    const index = new RefIndex(from.rowTable, field);
    const ref = { from, field, to, cascades: !!options.cascade, index };
    from.refs.push(ref);
    to.referrers.push(ref);
  }
}

function addEmbeds(outer: Table, tables: Table[]): void {
  for (const entry of Object.entries(outer.options.embeds ?? {})) {
    const [field] = entry;
    const { target: table, options } = readRelation(outer, entry, tables, "table order ref");
    const refsBack = table.refs.filter(({ to }) => to === outer);
    const refs = refsBack.filter((ref) => ref.field === (options.ref ?? ref.field));
    if (refs.length > 1 || (options.ref && !refs.length)) {
      const names = refsBack.map((ref) => ref.field).join(", ") || "none";
      reject(
        `${outer.name}.${field} needs a ref that names one of the refs from ${table.name} to ${outer.name}. Those are: ${names}`,
      );
    }

    const [ref] = refs;
    const order = options.order ? comparatorOf(options.order as string) : undefined;
    outer.embeds.push({ field, table, ref });
    // A second `sync` over the same collections finds them joined already.
    if ((outer.rowTable.nesting as NestedRows | undefined)?.fields.has(field)) continue;
    new Embedding(outer.rowTable, table.rowTable, { field, ref: ref?.index, order });
  }
}
