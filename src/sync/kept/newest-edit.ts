/**
 * Keeps refusals and conflicts in step with the user's newer edits, so that Retry never sends a value
 * that is older than one which the user has entered since.
 *
 * | When                                   | Then                                                    |
 * | -------------------------------------- | ------------------------------------------------------- |
 * | A field is edited                      | It leaves the row's refused updates                     |
 * | A row is edited that was never created | The refused creation gets the new values                |
 * | An update is saved                     | Its fields leave the row's conflict                     |
 * | A removal is saved                     | All that is kept of the row, and of its children, goes  |
 * | Joined updates are refused             | The calls that the server has no objection to are sent  |
 */
import { type Tree, has } from "../../extension.js";
import type { Session } from "../session.js";
import { lineageOf } from "../describe/relations.js";
import type { Table } from "../describe/table.js";
import type { Edit } from "../edit/edit.js";
import { fieldsAlsoIn, fieldsNotIn, filterFields, isEmpty, isSameValue } from "../values.js";
import type { ConflictData, KeptEdit } from "./kept-edits.js";

export class NewestEdit {
  constructor(private readonly session: Session) {}

  /** What the updates of a row that wait are going to save. */
  waitingFields(table: Table, id: unknown): Tree {
    const edits = table
      .runsOn(id)
      .map((run) => (run.outcome ? undefined : this.session.editOf(run)));
    return Object.assign({}, ...edits.map((edit) => edit?.kind === "update" && edit.fields));
  }

  /** The user has entered these fields. Returns the row's creation, if that is kept and has taken them. */
  onEntered(table: Table, id: unknown, fields: Tree): KeptEdit | undefined {
    const edits = this.session.kept.of(table, id);
    for (const one of edits) {
      if (one.edit.kind === "update" && one.state !== "in conflict") this.#takeOut(one, fields);
    }
    const creation = edits.find(({ edit }) => edit.kind === "create");
    if (creation)
      this.session.kept.rewrite(creation, { fields: { ...creation.edit.fields, ...fields } });
    return creation;
  }

  /** An edit may be refused while a newer one waits, in this tab or another. */
  catchUp(): void {
    for (const one of this.session.kept.all) {
      const { table, id, kind } = one.edit;
      if (kind === "update" && one.state === "refused")
        this.#takeOut(one, this.waitingFields(table, id));
    }
  }

  onSaved({ table, id, kind, fields }: Edit): void {
    if (kind === "remove") {
      for (const one of this.within(table, id))
        if (one.state !== "rolled back") this.session.kept.retire(one);
    }
    if (kind !== "update") return;
    for (const one of this.session.kept.of(table, id)) {
      if (one.state === "in conflict") this.#settle(one, fields);
    }
  }

  onRefused({ table, id }: Edit, uuid: string): void {
    const refused = this.session.kept.of(table, id).find(({ queued }) => queued.uuid === uuid);
    if (refused?.state !== "refused") return;
    if (refused.edit.kind === "create") this.#correctWithLaterEdits(refused);
    else if (refused.edit.calls) this.#sendInnocentCalls(refused);
  }

  /** What is kept of a row, and of the rows that cascade from it. */
  within(table: Table, id: unknown): KeptEdit[] {
    const name = table.nameOf(id);
    const isWithin = ({ edit }: KeptEdit): boolean =>
      lineageOf(edit.table, edit.id, { ...edit.base, ...edit.fields }).has(name);
    return this.session.kept.all.filter(isWithin);
  }

  #takeOut(one: KeptEdit, newer: Tree): void {
    if (isEmpty(fieldsAlsoIn(one.edit.fields, newer))) return;
    const fields = fieldsNotIn(one.edit.fields, newer);
    if (isEmpty(fields) && one.state === "refused") this.session.kept.retire(one);
    else this.session.kept.rewrite(one, { fields });
  }

  /** With nothing left in conflict, the edit's other fields are saved, as they would be after any choice. */
  #settle(one: KeptEdit, saved: Tree): void {
    const { error } = one.root;
    const data = error.data as ConflictData;
    const inConflict = data.fields.filter((field) => !has(saved, field));
    const fields = fieldsNotIn(one.edit.fields, saved);
    if (inConflict.length === data.fields.length) return this.#takeOut(one, saved);
    if (inConflict.length) {
      return this.session.kept.rewrite(
        one,
        { fields },
        { ...error, data: { ...data, fields: inConflict } },
      );
    }
    this.session.kept.retire(one);
    this.session.edits.sendAgain(one.edit, fields);
  }

  #correctWithLaterEdits(creation: KeptEdit): void {
    const { table, id, fields } = creation.edit;
    const named = creation.root.error.fields ?? {};
    const updates = this.session.kept.of(table, id).filter(({ edit }) => edit.kind === "update");
    const later: Tree = Object.assign({}, ...updates.map(({ edit }) => edit.fields));
    const isCorrection = (field: string, value: unknown): boolean =>
      (has(fields, field) || has(named, field)) && !isSameValue(value, fields[field]);
    const corrections = filterFields(later, isCorrection);
    if (isEmpty(corrections)) return;
    this.session.kept.rewrite(creation, { fields: { ...fields, ...corrections } });
    // The user has already replaced what the server objects to.
    if (!isEmpty(fieldsAlsoIn(corrections, named))) this.session.edits.retry(creation.root);
  }

  #sendInnocentCalls(refused: KeptEdit): void {
    const { calls, fields } = refused.edit;
    const named = refused.root.error.fields;
    const isNamed = (call: readonly string[]): boolean => call.some((field) => has(named, field));
    if (!calls!.some(isNamed)) return;
    const isInnocent = (field: string): boolean =>
      !isNamed(calls!.findLast((call) => call.includes(field))!);
    const innocent = filterFields(fields, isInnocent);
    this.#takeOut(refused, innocent);
    this.session.edits.sendAgain(refused.edit, innocent);
  }
}
