import {
  type Tree,
  equal,
  idHooks,
  isServer,
  outside,
  registerForInspection,
} from "../../extension.js";
import { DEFINITION, type ResourceDefinition } from "../resource/define.js";
import type { QueryBridge } from "../resource/query-bridge.js";
import { server } from "../served.js";
import { type AddToTotals, countOf, shiftsPages, totalsOf } from "./figures.js";
import { ListBinding } from "./list-binding.js";
import type { BindingOptions } from "./list-rules.js";
import { addRow } from "./mutations.js";
import { checkId, createRowEntry } from "./row-entry.js";
import { RowOverlay } from "./row-overlay.js";
import { RowTable } from "./row-table.js";
import type { BoundResource } from "./served.js";
import { Tally } from "./tally.js";
import type { Collection, CollectionOptions } from "./types.js";
import { WriteWatcher } from "./write-watcher.js";

type InOptions = Pick<BindingOptions, "where" | "order" | "grows" | "size" | "forEntry"> & {
  path?: string;
  count?: string;
};
type AnyResource = { [DEFINITION]?: ResourceDefinition };

const tables = /* @__PURE__ */ new WeakMap<object, RowTable>();

/** The inside of a collection, or `undefined` for any other value. */
export const tableOf = (rows: unknown): RowTable | undefined => tables.get(rows as object);

function readInOptions(
  definition: ResourceDefinition,
  key: string,
  { path, where, order, grows, size, count, forEntry }: InOptions,
): BindingOptions {
  const areFunctions = [where, order, grows].every(
    (option) => !option || typeof option === "function",
  );
  if (typeof (path ?? "") !== "string" || !areFunctions) {
    throw new TypeError("collection: path is a text, and where, order and grows are functions.");
  }
  const isSize =
    size === undefined || typeof size === "function" || (Number.isInteger(size) && size > 0);
  if (!isSize) {
    throw new TypeError(`collection: size is a number of rows or a function, and not ${size}.`);
  }
  if (size && definition.isInfinite) {
    throw new TypeError(
      "collection: size is for numbered pages, and an infinite resource has none.",
    );
  }
  if (typeof (count ?? "") !== "string") {
    throw new TypeError('collection: count is the path of a number, such as "meta.total".');
  }
  const defaultPath = definition.isInfinite ? ["pages"] : [];
  return {
    key,
    path: path ? path.split(".") : defaultPath,
    where: where || undefined,
    order,
    grows,
    size,
    count: count?.split("."),
    forEntry,
  };
}

function definitionOf(resource: AnyResource, method: string): ResourceDefinition {
  const definition = resource?.[DEFINITION];
  if (definition) return definition;
  throw new TypeError(`collection: ${method}() takes a resource, and not one of its entries.`);
}

/** Calls `bind` for each entry that the resource has, or will have. */
function forEachEntry(
  definition: ResourceDefinition,
  bind: (overlay: RowOverlay, bridge: QueryBridge) => void,
): void {
  const onOpen = (bridge: QueryBridge): void => {
    // A server only renders, and one request's rows must not be there for the next.
    if (server.request?.()) return;
    bridge.overlay ??= new RowOverlay(bridge);
    bind(bridge.overlay as RowOverlay, bridge);
  };
  definition.openListeners.push(onOpen);
  outside(() => definition.store().bridges.forEach(onOpen));
  definition.openRestoredEntries();
}

function bindLists(table: RowTable, { definition, options: shared }: BoundResource): void {
  forEachEntry(definition, (overlay, bridge) => {
    const own = shared.forEntry?.(...(bridge.spec.args as never[]));
    const options = own ? { ...shared, ...own } : shared;
    const list = new ListBinding(table, bridge, options);
    overlay.add(list);
    if (options.size) overlay.addWatcher(new WriteWatcher(table, bridge, shiftsPages(list)));
    if (options.count)
      overlay.addTally(
        new Tally(table, bridge, { ...countOf(list, options.count), sharedAs: options.countName }),
      );
  });
}

function bindTotals(table: RowTable, definition: ResourceDefinition, add: AddToTotals): void {
  if (typeof add !== "function") {
    throw new TypeError("collection: totals() takes a function that adds a row to the data.");
  }

  forEachEntry(definition, (overlay, bridge) => {
    overlay.addTally(new Tally(table, bridge, totalsOf(bridge, add)));
  });
}

/**
 * Makes the copies of a row, in whichever entries, one row. An edit shows in all of them and moves
 * it between lists, and news of all else keeps coming while it is on its way.
 *
 * @example
 * const issues = collection<Issue>()
 *   .in(list, { path: "items", where: (row, status) => row.status === status })
 *   .in(detail);
 * yield issues(id).produce((row) => (row.status = pending("closed")));
 */
export function collection<Row extends object>(
  options: CollectionOptions<Row> = {},
): Collection<Row> {
  const { key = "id", version } = options;
  if (![key, version ?? key].every((name) => typeof name === "string"))
    throw new TypeError("collection: key and version are the names of fields.");
  const table = new RowTable(key, version);
  const resources: BoundResource[] = [];
  const checkRow = (row: Tree, method: string): Tree => {
    checkId(row?.[key], `${method}() takes a row with its ${key}`);
    return idHooks?.trackArguments(row) ?? row;
  };
  const push = (id: unknown, fields: Tree | null): void => {
    if (!server.request?.()) outside(() => table.receive(table.open(id), fields));
  };
  if (!isServer()) registerForInspection(table);

  const self: unknown = Object.assign((id: unknown) => createRowEntry(table, resources, id), {
    in(resource: AnyResource, inOptions: InOptions = {}) {
      const definition = definitionOf(resource, "in");
      const bound = { definition, options: readInOptions(definition, key, inOptions) };
      const isSame = (other: BoundResource): boolean =>
        other.definition === definition && equal(other.options.path, bound.options.path);
      if (resources.some(isSame)) return self;
      resources.push(bound);
      bindLists(table, bound);
      return self;
    },
    totals(resource: AnyResource, add: AddToTotals) {
      bindTotals(table, definitionOf(resource, "totals"), add);
      return self;
    },
    add: (row: Tree) => addRow(table, checkRow(row, "add")),
    receive: (row: Tree) => push(checkRow(row, "receive")[key], row),
    forget(id: unknown) {
      checkId(id, `forget() takes a row's ${key}`);
      push(id, null);
    },
  });
  tables.set(self as object, table);
  return self as Collection<Row>;
}
