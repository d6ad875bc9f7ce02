/**
 * Remembers the values that the user entered and that were never saved, since a form may have one
 * in its base.
 *
 * Say the user renames "a" to "b", and opens a form while that waits. The form's base has "b". The
 * rename is refused, so the server still has "a". Compared with the base, that would look like a
 * colleague's change. So the form's base becomes "a".
 */
import { type Run, type Tree, ensure } from "../extension.js";
import type { Row } from "../query/for-sync.js";
import type { Edit, Id } from "./edit.js";
import type { Table } from "./table.js";
import { isAmong, isSameValue } from "./values.js";

/** How many values are kept for one field. While the user types, each keystroke withdraws one. */
const MAX_VALUES = 100;

interface Withdrawn {
  /** The value that the user saw before entering these. */
  readonly beneath: unknown;
  readonly values: unknown[];
}

export class WithdrawnValues {
  readonly #byRow = new WeakMap<Row, Map<string, Withdrawn>>();

  /** Notes how an update has ended. A saved field is forgotten here, since the save log has its value. */
  noteEnd(table: Table, { payload, outcome }: Run): void {
    const { id, fields, base } = payload as Edit;
    const row = table.rowTable.find(id);
    if (!row) return;
    if (outcome!.status === "done") {
      for (const field of Object.keys(fields)) this.#byRow.get(row)?.delete(field);
      return;
    }

    const byField = ensure(this.#byRow, row, () => new Map<string, Withdrawn>());
    for (const [field, value] of Object.entries(fields)) {
      const beneath = base[field];
      const known = byField.get(field);
      const earlier = known && isSameValue(known.beneath, beneath) ? known.values : [];
      byField.set(field, { beneath, values: [...earlier, value].slice(-MAX_VALUES) });
    }
  }

  /** Returns the base with each withdrawn value replaced, if what lay beneath it is on screen again. */
  correct(table: Table, id: Id, base: Tree): Tree {
    const row = table.rowTable.find(id);
    const byField = row && this.#byRow.get(row);
    if (!byField) return base;

    const corrected = { ...base };
    for (const [field, { beneath, values }] of byField) {
      const isBack = isSameValue(row.shown?.[field], beneath);
      if (isBack && field in base && isAmong(values, base[field])) corrected[field] = beneath;
    }
    return corrected;
  }
}
