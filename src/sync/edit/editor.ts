/** Turns the calls of a table into actions. */
import {
  type CreatedId,
  Reason,
  type Run,
  type Tree,
  batch,
  has,
  isObject,
  repeat,
} from "../../extension.js";
import type { Session } from "../session.js";
import { rowsThatCascadeFrom } from "../describe/relations.js";
import type { Table } from "../describe/table.js";
import { noteGuess } from "../ledger/own-actions.js";
import {
  fieldsAlsoIn,
  fieldsNotIn,
  filterFields,
  isEmpty,
  isSameValue,
  valueIn,
} from "../values.js";
import { baseOfWholeRow, compareWithScreen } from "./bases.js";
import { type Id, type Kind, type Payload, actionOf } from "./edit.js";

/** An edit that has been made, with what the screen had just before. */
export interface Change {
  readonly run: Run;
  readonly before: Tree;
  /** For a removal: the rows that left the screen with its own. */
  readonly cascaded?: readonly (readonly [Table, Tree])[];
}

export interface ChangeOptions {
  delay?: number;
  /** The row as the user saw it, if that is not the row on screen. */
  base?: Tree;
  /** Stands in for the row on screen, if that is not loaded. */
  standIn?: Tree;
  undoes?: string;
  /** A delayed update of the same row that has not been sent. The new one takes its place. */
  joins?: Change;
}

export class Editor {
  constructor(private readonly session: Session) {}

  create(table: Table, given: Tree, undoes?: string): Change {
    const { keyField, options } = table;
    const id = (given[keyField] ?? undefined) as Id | undefined;
    const isSent = (field: string): boolean =>
      field === keyField ? id !== undefined : !table.readOnly.includes(field);
    const fields = filterFields(given, isSent);
    const nestedLists = table.embeds.filter(({ ref }) => ref).map(({ field }) => [field, []]);
    const base = { ...Object.fromEntries(nestedLists), ...options.defaults?.(fields) };
    return { run: this.dispatch(table, "create", { id, fields, base, undoes }), before: {} };
  }

  /** Returns nothing if there is nothing to send. */
  update(table: Table, id: Id, given: Tree, options: ChangeOptions): Change | undefined {
    const shown = this.#rowOnScreen(table, id, options);
    const compared = compareWithScreen(this.session, { table, id, shown }, given, options.base);
    const { fields, base, typedOver } = compared;
    if (isEmpty(fields)) return undefined;
    const payload = {
      id,
      fields,
      base,
      undoes: options.undoes,
      ...(!isEmpty(typedOver) && { typedOver }),
    };
    if (options.joins) return this.#join(table, options.joins, { payload, shown }, options);
    return { run: this.dispatch(table, "update", payload, options), before: shown };
  }

  remove(table: Table, id: Id, options: ChangeOptions): Change {
    const shown = this.#rowOnScreen(table, id, options);
    const base = baseOfWholeRow(this.session, table, id, options.base ?? shown);
    const cascaded = rowsThatCascadeFrom(table, id).flatMap(({ table: child, row }) =>
      row.shown ? [[child, row.shown] as const] : [],
    );
    const run = this.dispatch(
      table,
      "remove",
      { id, fields: {}, base, undoes: options.undoes },
      options,
    );
    return { run, before: shown, cascaded };
  }

  command(table: Table, id: Id, name: string, input: unknown): Run {
    const shown = this.#rowOnScreen(table, id, {});
    const fields = { ...table.options.commands![name]!(shown, input as never) };
    const base = baseOfWholeRow(this.session, table, id, shown);
    return this.dispatch(table, "command", { id, fields, base, name, input });
  }

  /** `createdIds` lets a creation that was cancelled have its temporary id again. */
  dispatch(
    table: Table,
    kind: Kind,
    payload: Payload,
    { delay = 0, joins, createdIds }: ChangeOptions & { createdIds?: readonly CreatedId[] } = {},
  ): Run {
    const action = actionOf(table, kind, payload);
    const dispatch = (): Run => repeat(this.session.engine, action, { createdIds })!;
    return this.session.delays.apply(delay, { joins: !!joins }, dispatch);
  }

  /** Makes one edit of a delayed update and the one before it. */
  #join(
    table: Table,
    earlier: Change,
    later: { payload: Payload; shown: Tree },
    options: ChangeOptions,
  ): Change | undefined {
    const first = earlier.run.payload as Payload;
    const { payload, shown } = later;
    const isTypedBack = (field: string, value: unknown): boolean =>
      has(first.fields, field) && isSameValue(value, valueIn(earlier.before, field));
    const all = { ...first.fields, ...payload.fields };
    const fields = filterFields(all, (field, value) => !isTypedBack(field, value));
    const typedOver = { ...fieldsNotIn(payload.typedOver ?? {}, first.fields), ...first.typedOver };
    const names = Object.keys(payload.fields);
    const earlierCalls = first.calls ?? [Object.keys(first.fields)];
    const calls = [...earlierCalls.filter((call) => !isSameValue(call, names)), names];
    const joined = {
      id: payload.id,
      fields,
      base: payload.base,
      ...(!isEmpty(typedOver) && { typedOver }),
      ...(calls.length > 1 && { calls }),
    };

    let run: Run | undefined;
    // Without the batch, a subscriber would see the old text between the new edit and the abort.
    batch(() => {
      if (!isEmpty(fields)) run = this.dispatch(table, "update", joined, options);
      earlier.run.abort(Reason.Supplanted);
    });
    const before = {
      ...fieldsNotIn(shown, first.fields),
      ...fieldsAlsoIn(earlier.before, first.fields),
    };
    return run && { run, before };
  }

  #rowOnScreen(table: Table, id: Id, { standIn }: ChangeOptions): Tree {
    const row = table.shown(id) ?? standIn;
    if (isObject(id))
      throw new TypeError(`sync: pass the row's ${table.keyField}, and not the row.`);
    if (!row) {
      throw new Error(
        `sync: ${table.name} has no row with the ${table.keyField} ${String(id)} loaded.`,
      );
    }

    // After a reload, a hand-written action may have been sent before its row had loaded.
    const edits = table.rowTable.find(id)?.edits;
    for (const run of table.runsOn(id)) {
      if (run.sent && !this.session.editOf(run))
        noteGuess(run, table, edits!, this.session.ledgers);
    }
    return row;
  }
}
