/** Reverses the edits of a step: it cancels those that have not left, and makes the opposite of the others. */
import { type Run, type Tree, has, uuidOf } from "../../extension.js";
import { realId } from "../../ids/index.js";
import type { Session } from "../session.js";
import type { Table } from "../describe/table.js";
import type { Edit, Id, Payload } from "../edit/edit.js";
import type { Change } from "../edit/editor.js";
import { progressOf } from "../send/delivery.js";
import { isSameValue, valueIn } from "../values.js";

export interface Entry {
  readonly change: Change;
  /** Set if the change was cancelled before it was sent. Reversing this entry makes it again. */
  readonly isCancelled?: boolean;
  /** The entries that this one has reversed. They count again if this one is cancelled. */
  readonly reversed?: readonly Entry[];
}

/** An edit that was refused, in conflict or cancelled has nothing to reverse. Nor has a removal that came too late. */
export function counts({ change: { run }, isCancelled }: Entry): boolean {
  return (
    !!isCancelled ||
    !run.outcome ||
    (run.outcome.status === "done" && !progressOf.get(run)?.wasGone)
  );
}

/** A read does not count. But another tab may have sent the write, and then there is no progress here. */
function canCancel(run: Run): boolean {
  const progress = progressOf.get(run);
  return !run.outcome && (progress ? !progress.hasLeft : !run.sent);
}

export class Reversal {
  /** For each removed row that an undo has created again: that creation, by the row's old name. */
  readonly #recreations = new Map<string, Run>();
  /** The real ids of the rows that the history has created. `realId` remembers only the last thousand. */
  #realIds = new Map<unknown, unknown>();

  constructor(private readonly session: Session) {}

  clear(): void {
    this.#recreations.clear();
    this.#realIds.clear();
  }

  /** Throws if a step cannot be reversed. Otherwise returns a function that does it, and gives the new entries. */
  prepare(entries: readonly Entry[], history: readonly Entry[]): () => Entry[] {
    const newestFirst = entries.filter(counts).toReversed();
    for (const entry of newestFirst) this.#checkIsReversible(entry);
    const createdIds = history.flatMap(({ change }) => change.run.identity!.createdIds ?? []);
    this.#realIds = new Map(createdIds.map(({ tempId, realId }) => [tempId, realId]));

    return () => {
      const made: Entry[] = [];
      for (const group of this.#groupsOf(newestFirst)) {
        const sent: Entry[] = [];
        // Cancelling a creation takes its later edits with it.
        for (const entry of group.filter(counts)) {
          if (entry.isCancelled)
            made.push({ change: this.#repeat(entry.change), reversed: [entry] });
          else if (canCancel(entry.change.run)) made.push(...this.#cancel(entry));
          else sent.push(entry);
        }
        const changes = sent.length ? this.#opposite(sent) : [];
        made.push(
          ...changes.map((change, index) => ({ change, reversed: index ? [] : sent.toReversed() })),
        );
      }
      this.session.edits.onGivenUp(newestFirst.map(({ change }) => this.#editOf(change)));
      return made;
    };
  }

  #editOf({ run }: Change): Edit {
    return this.session.editOf(run)!;
  }

  /** Updates of one row that follow each other are reversed by one request. */
  #groupsOf(entries: readonly Entry[]): Entry[][] {
    const groups: Entry[][] = [];
    let lastRow: string | undefined;
    for (const entry of entries) {
      const { table, kind, id } = this.#editOf(entry.change);
      const row = kind === "update" && !entry.isCancelled ? table.nameOf(id) : undefined;
      if (row && row === lastRow) groups.at(-1)!.push(entry);
      else groups.push([entry]);
      lastRow = row;
    }
    return groups;
  }

  #cancel({ change, reversed }: Entry): readonly Entry[] {
    change.run.abort();
    return reversed ?? [{ change, isCancelled: true }];
  }

  /** Makes a cancelled edit again. Its base stays, since the user has not looked at the row since. */
  #repeat(change: Change): Change {
    const { table, kind, id: oldId } = this.#editOf(change);
    const payload = change.run.payload as Payload;
    const id = kind === "create" ? payload.id : this.#currentId(table, oldId);
    const fields = this.#withCurrentIds(table, payload.fields);
    const again = { ...payload, id, fields, undoes: uuidOf(change.run) };
    const { createdIds } = change.run.identity!;
    return { ...change, run: this.session.editor.dispatch(table, kind, again, { createdIds }) };
  }

  /** `entries` are one edit, or several updates of one row with the newest first. */
  #opposite(entries: readonly Entry[]): Change[] {
    const { change, reversed } = entries[0]!;
    const edit = this.#editOf(change);
    const { table, kind } = edit;
    const id = this.#currentId(table, edit.id);
    const { before, after } = this.#effectOf(change);
    const options = { undoes: uuidOf(change.run), standIn: after };
    if (kind === "remove")
      return this.#bringBack(change, { ...before, [table.keyField]: id }, reversed?.[0]);
    if (kind !== "update")
      return [this.session.editor.remove(table, id, { ...options, base: after })];

    const fields = this.#oldValues(entries, table.shown(id) ?? after);
    const update = this.session.editor.update(
      table,
      id,
      this.#withCurrentIds(table, fields),
      options,
    );
    return update ? [update] : [];
  }

  /** The row before an edit and after it, as far as is known. */
  #effectOf(change: Change): { before: Tree; after: Tree } {
    const { base, fields } = this.#editOf(change);
    const { replaced, saved } = progressOf.get(change.run) ?? {};
    const before = { ...change.before, ...replaced };
    return { before, after: { ...base, ...before, ...fields, ...saved } };
  }

  /** Goes back through updates. A field that someone else has changed since is merged, or else left alone. */
  #oldValues(newestFirst: readonly Entry[], shown: Tree): Tree {
    const old: Tree = {};
    for (const { change } of newestFirst) {
      const edit = this.#editOf(change);
      const { before, after } = this.#effectOf(change);
      const skipped: string[] = [];
      for (const [field, entered] of Object.entries(edit.fields)) {
        const previous = valueIn(before, field) ?? null;
        if (isSameValue(after[field], previous)) continue;
        const current = valueIn(has(old, field) ? old : shown, field);
        const isStillMine = [entered, after[field]].some((value) => isSameValue(value, current));
        const value = isStillMine
          ? previous
          : edit.table.merge(field, after[field], previous, current);
        if (value !== undefined) old[field] = value;
        else if (!isSameValue(current, previous)) skipped.push(field);
      }
      if (skipped.length) this.session.edits.onUndoSkipped(edit, skipped);
    }
    return old;
  }

  /** `undone` is what the removal has reversed. If that is a creation with a given key, the server needs that again. */
  #bringBack(removal: Change, row: Tree, undone?: Entry): Change[] {
    const { editor } = this.session;
    const { table } = this.#editOf(removal);
    const { cascaded = [] } = removal;
    const undoes = uuidOf(removal.run);
    if (table.server.restore) {
      const children = cascaded.map(([child, fields]) => [child.name, fields] as const);
      const payload = { id: row[table.keyField] as Id, fields: row, base: {}, undoes };
      const run = editor.dispatch(table, "restore", {
        ...payload,
        ...(children.length && { cascaded: children }),
      });
      return [{ run, before: {} }];
    }

    const hasGivenKey = !!undone && (undone.change.run.payload as Payload).id !== undefined;
    const isRedo = !!undone && this.#editOf(undone.change).kind === "create";
    return [[table, row] as const, ...cascaded].map(([one, old]) => {
      const id = old[one.keyField];
      const fields = this.#withCurrentIds(one, one.editable(old));
      const keepsKey = old === row && isRedo && hasGivenKey;
      const creation = editor.create(
        one,
        keepsKey ? { ...fields, [one.keyField]: id } : fields,
        undoes,
      );
      if (!keepsKey) this.#recreations.set(one.nameOf(id), creation.run);
      return creation;
    });
  }

  /** If undo has created issue 2 again as issue 7, a comment's `issueId` of 2 becomes 7. */
  #withCurrentIds(table: Table, fields: Tree): Tree {
    const follow = (field: string, value: unknown): unknown => {
      if (Array.isArray(value)) return value.map((item) => follow(field, item));
      const target = value != null && table.tableOfRef(field);
      return target ? this.#currentId(target, value as Id) : (this.#realIds.get(value) ?? value);
    };
    return Object.fromEntries(
      Object.entries(fields).map(([field, value]) => [field, follow(field, value)]),
    );
  }

  /** The id that a row has now, after any number of times that it was created again. */
  #currentId(table: Table, oldId: Id, followed = new Set<Run>()): Id {
    const id = (this.#realIds.get(oldId) ?? realId(oldId)) as Id;
    const run =
      this.#recreations.get(table.nameOf(id)) ?? this.#recreations.get(`${table.name} ${oldId}`);
    // A server may give the new row the id of the removed one.
    if (!run || followed.has(run) || !counts({ change: { run, before: {} } })) return id;
    return this.#currentId(table, this.session.editOf(run)!.id, followed.add(run));
  }

  #checkIsReversible({ change, isCancelled }: Entry): void {
    const { table, kind } = this.#editOf(change);
    if (isCancelled || canCancel(change.run) || kind === "update") return;
    const { create, remove, restore } = table.server;
    if (kind === "remove" ? (restore ?? create) : remove) return;
    throw new Error(`sync: the server of ${table.name} has no function that undoes a ${kind}.`);
  }
}
