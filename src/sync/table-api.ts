/** The public face of one table: `db.issues`. It checks what each call is given. */
import { DEV, type Tree, checkDuration, has, isObject, warnOfUnknown } from "../extension.js";
import type { ResourceOptions } from "../query/for-sync.js";
import type { Table } from "./describe/table.js";
import { idleHandle } from "./edit/calls.js";
import { copyFields, copyInput } from "./edit/copy-fields.js";
import type { Id } from "./edit/edit.js";
import type { ChangeOptions } from "./edit/editor.js";
import { TableField } from "./edit/field.js";
import { defineGet, defineList } from "./read/entries.js";
import type { Session } from "./session.js";
import type { EditHandle } from "./types.js";

const FIELD_DELAY_MS = 400;

function readOptions(name: string, options: unknown = {}): ChangeOptions {
  if (!isObject(options)) {
    throw new TypeError(
      `sync: ${name} takes options such as { delay: 400 }, and got ${String(options)}.`,
    );
  }
  if (DEV) warnOfUnknown(name, options, "delay base");
  const { delay, base } = options as ChangeOptions;
  if (delay !== undefined) checkDuration(`${name}'s delay`, delay);
  return { delay, base: base ? copyFields(`${name}'s base`, base) : undefined };
}

/** Returns the call's name, if the server has the function that it needs. */
function checkedName(table: Table, call: string, method = call): string {
  const name = `${table.name}.${call}`;
  if (!(table.server as Tree)[method])
    throw new TypeError(`sync: ${name} needs a server with ${method}.`);
  return name;
}

function isOtherRow(table: Table, id: Id, row: Tree | undefined): boolean {
  const key = row?.[table.keyField];
  return key != null && !isObject(id) && table.nameOf(key) !== table.nameOf(id);
}

function editCalls({ edits }: Session, table: Table): object {
  return {
    create(fields: unknown): EditHandle {
      const name = checkedName(table, "create");
      return edits.call({ name, input: fields }, () =>
        edits.create(table, copyFields(name, fields)),
      );
    },

    update(id: Id, given: unknown, givenOptions?: ChangeOptions): EditHandle {
      const name = checkedName(table, "update");
      return edits.call({ name, fieldNames: Object.keys(given ?? {}), input: [id, given] }, () => {
        const fields = copyFields(name, given);
        const options = readOptions(name, givenOptions);
        if (isOtherRow(table, id, fields))
          throw new TypeError(`sync: ${name} cannot change a row's ${table.keyField}.`);
        if (isOtherRow(table, id, options.base))
          throw new TypeError(`sync: ${name} was given the base of another row.`);
        const update = edits.update(table, id, fields, options);
        return update ? edits.handleOf(update) : idleHandle(id);
      });
    },

    remove(id: Id, options?: ChangeOptions): EditHandle {
      const name = checkedName(table, "remove");
      return edits.call({ name, input: id }, () =>
        edits.remove(table, id, readOptions(name, options)),
      );
    },

    run(id: Id, command: string, input?: unknown): EditHandle {
      const name = checkedName(table, "run", "command");
      const { commands = {} } = table.options;
      if (!has(commands, command)) {
        const known = Object.keys(commands).join(", ") || "none";
        throw new TypeError(
          `sync: ${table.name} has no command "${command}". Its commands are: ${known}.`,
        );
      }
      const call = { name, fieldNames: [command], input: [id, input] };
      return edits.call(call, () => edits.command(table, id, command, copyInput(input)));
    },
  };
}

export function tableApi(
  session: Session,
  table: Table,
  client: ResourceOptions["client"],
): object {
  function field(id: Id, name: string, options?: ChangeOptions): TableField {
    const call = checkedName(table, "field", "update");
    if (!table.isEditable(name))
      throw new TypeError(`sync: ${call} cannot edit ${name}, which only the server writes.`);
    const { delay = FIELD_DELAY_MS } = readOptions(call, options);
    return new TableField({ session, table, id, name, delay });
  }

  return {
    ...editCalls(session, table),
    rows: table.rows,
    field,
    list: table.server.list ? defineList(table, client) : () => checkedName(table, "list"),
    get: table.server.read ? defineGet(table, client) : () => checkedName(table, "get", "read"),
  };
}
