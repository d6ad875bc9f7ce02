/**
 * A hand-written action, such as a like, may change a row that `marea/sync` also edits. This keeps
 * that change from looking like a colleague's.
 *
 * Say a row has 3 likes, and the user likes it and then removes it. The removal's base gets the 3
 * from beneath the like, and the save log gets the 4. So the removal is in conflict only if the
 * server has some other number. The action's answer is not logged, since it may hold a colleague's change.
 */
import type { Run, Tree } from "../extension.js";
import type { RowEdits } from "../query/for-sync.js";
import type { SaveLog } from "./save-log.js";
import type { Table } from "./table.js";
import { filterFields } from "./values.js";

interface Context {
  readonly table: Table;
  readonly edits: RowEdits;
  /** Gives no log once the `db` has ended, since nothing may be stored then. */
  readonly openLog: () => SaveLog | undefined;
}

export function followOwnAction(run: Run, { table, edits, openLog }: Context): void {
  run.on("send", () => {
    const guess = guessOf(edits, run);
    openLog()?.noteGuess(table, edits.row.key, guess);
    run.on("end", () => {
      if (run.outcome!.status === "done") openLog()?.noteGuessSaved(table, edits.row.key, guess);
    });
  });
}

/** The values that an action in flight has put in a confirmed row. */
export function guessOf(edits: RowEdits, run: Run): Tree {
  const row = edits.before && edits.valueAfter(run);
  return fieldsWrittenBy(run, edits, row ?? {});
}

/** The confirmed values of the fields that an action in flight changes. */
export function valuesBeneathGuess(edits: RowEdits, run: Run): Tree {
  return fieldsWrittenBy(run, edits, edits.before ?? {});
}

function fieldsWrittenBy(run: Run, edits: RowEdits, row: Tree): Tree {
  return filterFields(row, (field) => edits.writes.get(run)?.fields.has(field));
}
