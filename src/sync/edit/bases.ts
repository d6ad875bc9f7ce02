/** Works out what the user had seen of a row when they edited it. */
import { type Run, type Tree, has } from "../../extension.js";
import type { Table } from "../describe/table.js";
import { baseWithoutWithdrawn, isOwn, lastWriteOver } from "../ledger/ledger.js";
import { fieldsWrittenBy } from "../ledger/own-actions.js";
import type { Session } from "../session.js";
import { filterFields, isSameValue, valueIn } from "../values.js";

/**
 * A field that has an edit waiting shows that edit's value, so the user has not seen what came
 * beneath it. For those fields, and for the version, the first base stays.
 */
function beneathWaitingEdits(session: Session, table: Table, id: unknown): Tree {
  const beneath = (run: Run): Tree => {
    const edit = session.editOf(run);
    const edits = table.rowTable.find(id)!.edits!;
    if (!edit) return fieldsWrittenBy(run, edits, edits.before);
    if (edit.kind !== "update" && edit.kind !== "command") return {};
    const fields = [...Object.keys(edit.fields), table.versionField ?? []].flat();
    return Object.fromEntries(fields.map((field) => [field, valueIn(edit.base, field)]));
  };
  return table.runsOn(id).reduce((first, run) => ({ ...beneath(run), ...first }), {});
}

/** The base of a removal or a command, which is about the whole row and the rows that go with it. */
export function baseOfWholeRow(session: Session, table: Table, id: unknown, seen: Tree): Tree {
  const base = { ...seen, ...beneathWaitingEdits(session, table, id) };
  for (const { field, table: inner, ref } of table.embeds) {
    if (!ref?.cascades || !Array.isArray(seen[field])) continue;
    // A row whose removal waits has been seen too.
    const confirmed = (table.confirmed(id)?.[field] ?? []) as Tree[];
    const isHidden = (row: Tree): boolean => inner.runsOn(row[inner.keyField]).length > 0;
    const rows = [...(seen[field] as Tree[]), ...confirmed.filter(isHidden)];
    base[field] = rows.map((row) => ({
      ...row,
      ...beneathWaitingEdits(session, inner, row[inner.keyField]),
    }));
  }
  return base;
}

/**
 * Returns the fields of an update that are news, with its base. `formBase` is the row as a form has
 * it, if that is not the row on screen.
 */
export function compareWithScreen(
  session: Session,
  { table, id, shown }: { table: Table; id: unknown; shown: Tree },
  given: Tree,
  formBase?: Tree,
): { fields: Tree; base: Tree; typedOver: Tree } {
  const ledger = session.ledgers.of(table, id);
  const seen = formBase ? baseWithoutWithdrawn(ledger, formBase, shown) : shown;
  const waiting = beneathWaitingEdits(session, table, id);
  const typedOver: Tree = {};
  const isNews = (field: string, value: unknown): boolean => {
    const onScreen = valueIn(shown, field);
    const isFormBehind = !isSameValue(valueIn(seen, field), onScreen);
    const lastWrite = isFormBehind ? lastWriteOver(ledger, field, valueIn(seen, field)) : undefined;
    const lastEntered = has(waiting, field) ? shown : lastWrite?.entered;
    if (lastEntered && table.canMerge(field)) typedOver[field] = lastEntered[field];
    if (!isSameValue(value, valueIn(seen, field))) return true;
    // The user has typed the form's value again, after entering another.
    return isFormBehind && (!!lastEntered || isOwn(ledger, field, onScreen));
  };
  const fields = filterFields(table.editable(given), isNews);
  // What the server computes or nests is never compared in an update, and may be large.
  const base = filterFields({ ...seen, ...waiting }, (field) => !has(table.options.embeds, field));
  return { fields, base, typedOver };
}
