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
} from "../../extension.js";
import { tempId } from "../../ids/index.js";
import { removeRow } from "../../query/for-sync.js";
import type { Session } from "../session.js";
import { rowsThatCascadeFrom } from "../describe/relations.js";
import type { Table } from "../describe/table.js";
import { deliver } from "../send/deliver.js";
import type { Id, Kind, Payload } from "./edit.js";

/** What shows while an edit waits. */
function guessOf(
  table: Table,
  kind: Kind,
  id: Id,
  payload: Payload,
  all: readonly Table[],
): Mutation[] {
  const { rows, keyField } = table;
  const { fields, base, cascaded = [] } = payload;
  if (kind === "remove") {
    // The removal must not fall with a new row that it only hides, so it does not ask for those ids.
    const hidden = rowsThatCascadeFrom(table, id);
    return [rows(id).remove(), ...hidden.map((one) => removeRow(one.table.rowTable, one.row.key))];
  }
  if (kind === "update" || kind === "command") {
    const setFields = (row: Tree): void => {
      for (const [field, value] of Object.entries(fields)) put(row, field, pending(value));
    };
    return [rows(id).produce(setFields)];
  }
  const restored = cascaded.flatMap(
    ([name, row]) => all.find((other) => other.name === name)?.rows.add(row) ?? [],
  );
  return [rows.add({ ...base, ...fields, [keyField]: id }), ...restored];
}

function createHandler(
  self: Self<Module>,
  { table, kind }: { table: Table; kind: Kind },
  session: Session,
): (payload: Payload, task: Task) => Generator {
  const send = ({ signal }: Task): Promise<Tree | undefined> =>
    deliver(session, currentFrame()!.run, signal);

  return function* handleEdit(payload, task) {
    const id = payload.id ?? tempId(task, table.options.idType as StringConstructor);
    yield* guessOf(table, kind, id, payload, session.tables);
    const saved = yield* self.actions.io(send, { key: kind });
    if (kind !== "remove") yield table.rows(id).confirm(saved);
  };
}

/** Joins the generated handlers with the application's own. */
export function createController(
  session: Session,
  { timeoutMs, own }: { timeoutMs: number; own?: Controller },
): Controller {
  const generated = controller(
    (self) => {
      const handlers = [...session.names].map(([name, named]) => [
        name,
        createHandler(self, named, session),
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
