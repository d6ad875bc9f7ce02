/** The handlers that an application would otherwise write for each table. */
import {
  type Controller,
  type Module,
  type Mutation,
  type Self,
  type Task,
  type Tree,
  controller,
  currentFrame,
  pending,
  put,
  timeout,
} from "../extension.js";
import { tempId } from "../ids/index.js";
import { Delivery } from "./delivery.js";
import { type Edit, type Id, KINDS, type Kind } from "./edit.js";
import type { SaveLog } from "./save-log.js";
import type { Table } from "./table.js";

type Handler = (edit: Edit, task: Task) => Generator;

/** The table and the kind of edit behind each generated action's name. */
export type EditNames = Map<unknown, { table: Table; kind: Kind }>;

export function nameEdits(tables: readonly Table[]): EditNames {
  const entries = tables.flatMap((table) =>
    KINDS.map((kind) => [`${table.name}.${kind}`, { table, kind }] as const),
  );
  return new Map(entries);
}

/** What shows while an edit waits. */
function guess(table: Table, kind: Kind, id: Id, { fields, base }: Edit): Mutation {
  const { rows, keyField } = table;
  if (kind === "remove") return rows(id).remove();
  if (kind !== "update") return rows.add({ ...base, ...fields, [keyField]: id });
  return rows(id).produce((row) => {
    for (const [field, value] of Object.entries(fields)) put(row, field, pending(value));
  });
}

function createHandler(self: Self<Module>, table: Table, kind: Kind, log: SaveLog): Handler {
  const deliver = ({ signal }: Task): Promise<Tree | undefined> =>
    new Delivery(table, log, currentFrame()!.run, signal).send(kind);

  return function* handleEdit(edit, task) {
    const id = edit.id ?? tempId(task, table.options.idType as StringConstructor);
    yield guess(table, kind, id, edit);
    const saved = yield* self.actions.io(deliver, { key: kind });
    if (kind !== "remove") yield table.rows(id).confirm(saved);
  };
}

/** Joins the generated handlers with the application's own. */
export function createController(
  names: EditNames,
  log: SaveLog,
  { timeoutMs, own }: { timeoutMs: number; own?: Controller },
): Controller {
  const generated = controller(
    (self) => {
      const handlers = [...names].map(([name, { table, kind }]) => [
        name,
        createHandler(self, table, kind, log),
      ]);
      return Object.fromEntries(handlers);
    },
    { all: [timeout(timeoutMs)] },
  );
  return {
    routes: (self, label) =>
      new Map([...(own?.routes(self, label) ?? []), ...generated.routes(self, label)]),
  };
}
