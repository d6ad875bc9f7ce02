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
import { ListBinding } from "./list-binding.js";
import type { BindingOptions } from "./list-rules.js";
import { addRow } from "./mutations.js";
import { checkId, createRowEntry } from "./row-entry.js";
import { RowOverlay } from "./row-overlay.js";
import { RowTable } from "./row-table.js";
import type { BoundResource } from "./served.js";
import type { Collection, CollectionOptions } from "./types.js";

type InOptions = Pick<BindingOptions, "where" | "order" | "grows"> & { path?: string };

const tables = /* @__PURE__ */ new WeakMap<object, RowTable>();

/** The inside of a collection, or `undefined` for any other value. */
export const tableOf = (rows: unknown): RowTable | undefined => tables.get(rows as object);

function readInOptions(
  definition: ResourceDefinition,
  key: string,
  { path, where, order, grows }: InOptions,
): BindingOptions {
  const areFunctions = [where, order, grows].every(
    (option) => !option || typeof option === "function",
  );
  if (typeof (path ?? "") !== "string" || !areFunctions) {
    throw new TypeError("collection: path is a text, and where, order and grows are functions.");
  }
  const defaultPath = definition.isInfinite ? ["pages"] : [];
  return {
    key,
    path: path ? path.split(".") : defaultPath,
    where: where || undefined,
    order,
    grows,
  };
}

/** Binds each entry that the resource has, or will have, to the table. */
function bindEntries(table: RowTable, { definition, options }: BoundResource): void {
  const bind = (bridge: QueryBridge): void => {
    // A server only renders, and one request's rows must not be there for the next.
    if (server.request?.()) return;
    bridge.overlay ??= new RowOverlay(bridge);
    (bridge.overlay as RowOverlay).add(new ListBinding(table, bridge, options));
  };
  definition.openListeners.push(bind);
  outside(() => definition.store().bridges.forEach(bind));
  definition.openRestoredEntries();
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
    in(resource: { [DEFINITION]?: ResourceDefinition }, inOptions: InOptions = {}) {
      const definition = resource?.[DEFINITION];
      if (!definition) {
        throw new TypeError("collection: in() takes a resource, and not one of its entries.");
      }
      const bound = { definition, options: readInOptions(definition, key, inOptions) };
      const isSame = (other: BoundResource): boolean =>
        other.definition === definition && equal(other.options.path, bound.options.path);
      if (resources.some(isSame)) return self;
      resources.push(bound);
      bindEntries(table, bound);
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
