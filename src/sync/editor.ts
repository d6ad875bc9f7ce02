/** Turns the calls `create`, `update` and `remove` into actions, and works out each edit's base. */
import {
  type CreatedId,
  Reason,
  type Run,
  type StoreEngine,
  type Tree,
  batch,
  isObject,
  repeat,
} from "../extension.js";
import type { EditNames } from "./controller.js";
import type { Delays } from "./delays.js";
import { type Edit, type Id, type Kind, rowIdOf } from "./edit.js";
import { guessOf, valuesBeneathGuess } from "./own-actions.js";
import type { SaveLog } from "./save-log.js";
import type { Table } from "./table.js";
import { filterFields, isAmong, isSameValue, pickFields } from "./values.js";

/** An edit that has been made. It has no `run` if there was nothing to send. */
export interface Change {
  readonly table: Table;
  readonly kind: Kind;
  readonly id: Id;
  readonly edit: Edit;
  /** The row on screen just before. */
  readonly before: Tree;
  readonly run?: Run;
}

export interface ChangeOptions {
  delay?: number;
  /** The row as the user saw it, if that is not the row on screen. */
  base?: Tree;
  /** Stands in for the row on screen, if that is not loaded. */
  ownCopy?: Tree;
  undoes?: string;
}

export class Editor {
  constructor(
    private readonly engine: StoreEngine,
    private readonly names: EditNames,
    private readonly log: SaveLog,
    private readonly delays: Delays,
  ) {}

  create(table: Table, given: Tree, undoes?: string): Change {
    const { keyField, options } = table;
    const id = (given[keyField] ?? undefined) as Id | undefined;
    const fields = filterFields(given, (field) => field !== keyField || id !== undefined);
    const base = { ...options.defaults?.(fields) };
    return this.dispatch(
      { table, kind: "create", id: id!, before: {} },
      { id, fields, base, undoes },
    );
  }

  update(table: Table, id: Id, given: Tree, options: ChangeOptions): Change {
    const shown = this.#rowOnScreen(table, id, options);
    const waiting = this.#waitingBase(table, id);
    const { own } = this.log.get(table, id);
    const isNews = (field: string, value: unknown): boolean => {
      if (!isSameValue(value, (options.base ?? shown)[field])) return true;
      // The user has typed the base's value again, after saving another.
      const isOwnOnScreen = field in waiting || isAmong(own[field], shown[field]);
      return isOwnOnScreen && !isSameValue(value, shown[field]);
    };
    const fields = filterFields(table.editable(given), isNews);
    const edit = { id, fields, base: this.#baseOf(table, id, Object.keys(fields), options) };
    const change = { table, kind: "update", id, before: shown } as const;
    if (!Object.keys(fields).length) return { ...change, edit };
    return this.dispatch(change, { ...edit, undoes: options.undoes }, options);
  }

  remove(table: Table, id: Id, options: ChangeOptions): Change {
    const shown = this.#rowOnScreen(table, id, options);
    const base = this.#baseOf(table, id, Object.keys(shown), options);
    const edit = { id, fields: {}, base, undoes: options.undoes };
    return this.dispatch({ table, kind: "remove", id, before: shown }, edit, options);
  }

  /** Makes one edit of a delayed update and the one before it. Neither has been sent. */
  combine(earlier: Change, later: Change, delay: number): Change {
    const { table, kind, id, before } = earlier;
    const first = earlier.run!.payload as Edit;
    const all = { ...first.fields, ...later.edit.fields };
    const base = { ...later.edit.base, ...pickFields(first.base, Object.keys(first.fields)) };
    const isTypedBack = (field: string, value: unknown): boolean =>
      isSameValue(value, before[field]) && field in first.fields;
    const fields = filterFields(all, (field, value) => !isTypedBack(field, value));
    const change = {
      table,
      kind,
      id,
      before: { ...later.before, ...pickFields(before, Object.keys(first.fields)) },
    };
    const edit = { id, fields, base };
    let combined: Change = { ...change, edit };
    // Without the batch, a subscriber would see the old text between the aborts and the new edit.
    batch(() => {
      later.run!.abort(Reason.Supplanted);
      earlier.run!.abort(Reason.Supplanted);
      if (Object.keys(fields).length) combined = this.dispatch(change, edit, { delay });
    });
    return combined;
  }

  /** `createdIds` lets a creation that was cancelled have its temporary id again. */
  dispatch(
    change: Omit<Change, "edit">,
    edit: Edit,
    { delay = 0, createdIds }: { delay?: number; createdIds?: readonly CreatedId[] } = {},
  ): Change {
    const action = [`${change.table.name}.${change.kind}`, edit] as const;
    const run = this.delays.apply(delay, () => repeat(this.engine, action, { createdIds })!);
    return { ...change, id: rowIdOf(edit, run.identity!.createdIds), edit, run };
  }

  /** The edit that an action makes, or `undefined` if it is one of the application's own actions. */
  changeOf(run: Run): Change | undefined {
    const named = this.names.get(run.name);
    if (!named) return undefined;
    const edit = run.payload as Edit;
    return { ...named, id: rowIdOf(edit, run.identity!.createdIds), edit, before: edit.base, run };
  }

  #rowOnScreen(table: Table, id: Id, { ownCopy }: ChangeOptions): Tree {
    const row = table.shown(id) ?? ownCopy;
    if (row) return row;
    if (isObject(id))
      throw new TypeError(`sync: pass the row's ${table.keyField}, and not the row.`);
    throw new Error(
      `sync: ${table.name} has no row with the ${table.keyField} ${String(id)} loaded.`,
    );
  }

  /**
   * A field that has an edit waiting shows that edit's value, so the user has not seen what came
   * beneath it. For those fields, and for the version, the first base stays.
   */
  #waitingBase(table: Table, id: Id): Tree {
    const base: Tree = {};
    for (const run of table.runsOn(id)) {
      for (const [field, value] of Object.entries(this.#valuesBeneath(table, id, run))) {
        if (!(field in base)) base[field] = value;
      }
    }
    return base;
  }

  /** What the user saw in the fields that a waiting action changes. */
  #valuesBeneath(table: Table, id: Id, run: Run): Tree {
    const kind = this.#kindOf(run);
    if (!kind) return valuesBeneathGuess(table.editsOn(id)!, run);
    if (kind !== "update") return {};
    const edit = run.payload as Edit;
    const fields = [...Object.keys(edit.fields), table.versionField ?? []].flat();
    return Object.fromEntries(fields.map((field) => [field, edit.base[field]]));
  }

  /** The kind of edit that an action makes, or `undefined` for a hand-written action. */
  #kindOf(run: Run): Kind | undefined {
    return run.engine === this.engine ? this.names.get(run.name)?.kind : undefined;
  }

  /**
   * After a reload, a hand-written action may be sent before its row has loaded. It has changed no
   * field by then, so the save log lacks its values. This adds them.
   */
  #noteLateGuesses(table: Table, id: Id): void {
    for (const run of table.runsOn(id)) {
      if (!run.sent || this.#kindOf(run)) continue;
      this.log.noteGuess(table, id, guessOf(table.editsOn(id)!, run));
    }
  }

  #baseOf(table: Table, id: Id, fields: string[], options: ChangeOptions): Tree {
    const shown = this.#rowOnScreen(table, id, options);
    const waiting = this.#waitingBase(table, id);
    const seenFields = fields.filter((field) => !(field in waiting));
    this.#noteLateGuesses(table, id);
    if (!options.undoes) this.log.noteSeen(table, id, shown, seenFields);
    return { ...(options.base ?? shown), ...waiting };
  }
}
