/** One field of one row, as a form control needs it: its value, its error, and saving as the user types. */
import { type Source, type Tree, ensure, has, listen, outside, tracked } from "../../extension.js";
import { isTempId } from "../../ids/index.js";
import { SourcesByKey, keyOf } from "../../query/for-sync.js";
import type { Table } from "../describe/table.js";
import type { KeptEdit } from "../kept/kept-edits.js";
import { UNKNOWN } from "../send/failures.js";
import type { KeptError } from "../send/queue.js";
import type { Session } from "../session.js";
import type { Field } from "../types.js";
import type { Step } from "../undo/history.js";
import { isEmpty, isSameValue, valueIn } from "../values.js";
import { idleHandle } from "./calls.js";
import { copyFields } from "./copy-fields.js";
import type { Id } from "./edit.js";
import type { Update } from "./user-edits.js";

/** `bind` finds a field's other members under this key, so that the forms entry need not import this one. */
const TYPING = Symbol.for("marea.field");

/** Tells a field's views when something is kept of its row, or no longer is. A keystroke tells them nothing. */
class KeptSources extends SourcesByKey {
  constructor({ queue, kept }: Session) {
    super();
    let last = kept.byRow;
    queue.changes.subscribe(() => {
      if (last === kept.byRow) return;
      const names = [...last.keys(), ...kept.byRow.keys()];
      last = kept.byRow;
      for (const name of names) this.notifierOf(name)?.notify();
    });
  }
}

const keptSources = /* @__PURE__ */ new WeakMap<Session, KeptSources>();

/** Where a field is, and how it is saved. */
export interface FieldPlace {
  readonly session: Session;
  readonly table: Table;
  readonly id: Id;
  readonly name: string;
  readonly delay: number;
}

export class TableField implements Field<unknown> {
  readonly #place: FieldPlace;

  constructor(place: FieldPlace) {
    this.#place = place;
  }

  get value(): unknown {
    const { table, id, name } = this.#place;
    return this.#track(() => {
      const kept = this.#kept.at(-1)?.edit;
      if (kept) return valueIn({ ...kept.base, ...kept.fields }, name);
      return valueIn(table.rows(id).data, name);
    });
  }

  get error(): string | undefined {
    const { session, table, id, name } = this.#place;
    return this.#track(() => {
      const errorsOf = (kept: readonly KeptEdit[]): KeptError[] =>
        kept.filter(({ state }) => state === "refused").map(({ root }) => root.error);
      // The server may also object to this field because of another one's new value.
      const naming = errorsOf(session.kept.of(table, id)).findLast(({ fields }) =>
        has(fields, name),
      );
      if (naming) return naming.fields![name]!.join(" ");
      return errorsOf(this.#kept).findLast(({ fields = {} }) => isEmpty(fields))?.message;
    });
  }

  get pending(): boolean {
    const { table, id, name } = this.#place;
    const isWriting = (): boolean =>
      [...(table.rowTable.find(id)?.edits?.writes.values() ?? [])].some(({ fields }) =>
        fields.has(name),
      );
    return this.#track(isWriting);
  }

  readonly set = (value: unknown): ReturnType<Field<unknown>["set"]> =>
    new Typing(this.#place).set(value);

  /** What `bind` needs beyond the public members. */
  get [TYPING](): object {
    const { table, id, name } = this.#place;
    return {
      /** A temporary id that turns real is the same row. */
      identify: () => `${table.nameOf(id)} ${name}`,
      startTyping: (onGivenUp: () => void) => new Typing(this.#place, onGivenUp),
    };
  }

  /** The refused edits that have a value for this field. A creation has one for each. */
  get #kept(): KeptEdit[] {
    const { session, table, id, name } = this.#place;
    const hasValue = ({ edit, state }: KeptEdit): boolean =>
      edit.kind === "create" ||
      (edit.kind === "update" && state !== "in conflict" && has(edit.fields, name));
    return session.kept.of(table, id).filter(hasValue);
  }

  #track<T>(read: () => T): T {
    const { session, table, id } = this.#place;
    // Asking this has a view run again when the id turns real.
    isTempId(id);
    const sources = ensure(keptSources, session, () => new KeptSources(session));
    const follow = (source: Source): T => tracked(source, () => outside(read));
    follow(sources.sourceOf(table.nameOf(id)));
    return follow(table.rowTable.sourceOf(keyOf(id)));
  }
}

/** All that is typed during one focus. It has one base, and is one step of the history. */
class Typing {
  #base?: Tree;
  #step?: Step;
  #last?: Update;
  #retryTimer?: ReturnType<typeof setTimeout>;
  readonly #stopListening?: () => void;

  /** `onGivenUp` is called when the user undoes, discards or resolves an edit of the field. */
  constructor(
    private readonly place: FieldPlace,
    onGivenUp?: () => void,
  ) {
    const { session, table, id, name } = place;
    this.#base = table.shown(id);
    if (!onGivenUp) return;
    this.#stopListening = listen(session.edits.givenUpListeners, (givenUp) => {
      const isOfRow = givenUp.filter((edit) => edit.table.nameOf(edit.id) === table.nameOf(id));
      if (isOfRow.some(({ kind, fields }) => kind === "create" || has(fields, name))) onGivenUp();
    });
  }

  set(value: unknown): ReturnType<Field<unknown>["set"]> {
    const { session, table, id, name, delay } = this.place;
    const { edits } = session;
    const call = { name: `${table.name}.update`, fieldNames: [name], input: [id, value] };
    return edits.call(call, () => {
      const fields = copyFields(call.name, { [name]: value });
      const creation = edits.keptCreationOf(table, id);
      this.#base ??= table.shown(id);
      const update = edits.update(
        table,
        id,
        fields,
        { delay, base: this.#base, standIn: this.#base },
        this.#step,
      );
      this.#last = update ?? this.#last;
      this.#step = this.#last?.step;
      if (creation) this.#retrySoon(creation);
      return update ? edits.handleOf(update) : idleHandle(id);
    });
  }

  /** Takes back what has been typed and has not left, since the control now has no valid value. */
  cancel(): void {
    const run = this.#last?.change.run;
    const { session, table, id, name } = this.place;
    clearTimeout(this.#retryTimer);
    this.#retryTimer = undefined;
    if (!run || run.sent || run.outcome) return;
    // Other fields may have joined the edit, so this one is typed back.
    const { before } = this.#last!.change;
    if (isSameValue(Object.keys(session.editOf(run)!.fields), [name])) run.abort();
    else
      session.edits.update(
        table,
        id,
        { [name]: valueIn(before, name) },
        { delay: this.place.delay || 1 },
      );
  }

  /** Sends now what has been typed. */
  flush(): void {
    this.place.session.delays.endAll();
    if (this.#retryTimer !== undefined) this.#retry();
  }

  end(): void {
    this.flush();
    this.#stopListening?.();
  }

  #retrySoon({ root, state }: KeptEdit): void {
    const { fields = {} } = root.error;
    const isCorrection = state === "refused" && (isEmpty(fields) || has(fields, this.place.name));
    if (!isCorrection || root.error.type === UNKNOWN) return;
    clearTimeout(this.#retryTimer);
    this.#retryTimer = setTimeout(() => this.#retry(), this.place.delay);
  }

  #retry(): void {
    const { session, table, id } = this.place;
    clearTimeout(this.#retryTimer);
    this.#retryTimer = undefined;
    const creation = session.edits.keptCreationOf(table, id);
    if (creation) void session.edits.retry(creation.root);
  }
}
