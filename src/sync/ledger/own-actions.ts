/**
 * A hand-written action, such as a like, may change a row that `marea/sync` also edits. This enters
 * it in the row's ledger, so that its change does not look like a colleague's.
 *
 * Say a row has 3 likes, and the user likes it and then removes it. The removal's base gets the 3
 * from beneath the like, and the ledger gets the 4. So the removal is in conflict only if the server
 * has some other number. The action's answer is not entered, since it may hold a colleague's change.
 */
import type { Run, Tree } from "../../extension.js";
import type { RowEdits } from "../../query/for-sync.js";
import type { Table } from "../describe/table.js";
import { isRefusal } from "../send/failures.js";
import { filterFields, isEmpty } from "../values.js";
import { REFUSED } from "./ledger.js";
import type { Ledgers } from "./ledgers.js";

export function followOwnAction(run: Run, table: Table, edits: RowEdits, ledgers: Ledgers): void {
  run.on("send", () => noteGuess(run, table, edits, ledgers));
  run.on("end", () => {
    const outcome = run.outcome!;
    // An action is also aborted when it only leaves this tab's screen.
    if (!run.sent || outcome.status === "aborted") return;
    const { key } = edits.row;
    if (outcome.status === "done") ledgers.record(table, key, run, { state: "saved" });
    else if (!isRefusal(outcome.error)) ledgers.record(table, key, run, { state: "unanswered" });
    else ledgers.record(table, key, run, REFUSED);
  });
}

/** Enters the values that an action shows while its request is on its way, unless they are there. */
export function noteGuess(run: Run, table: Table, edits: RowEdits, ledgers: Ledgers): void {
  const { key } = edits.row;
  if (!isEmpty(ledgers.writeOf(table, key, run)?.own ?? {})) return;
  const before = fieldsWrittenBy(run, edits, edits.before);
  const own = fieldsWrittenBy(run, edits, edits.before && edits.valueAfter(run));
  ledgers.record(table, key, run, { state: "sent", before, own });
}

/** The fields of a row that an action in flight changes. */
export function fieldsWrittenBy(run: Run, edits: RowEdits, row: Tree | null | undefined): Tree {
  return filterFields(row ?? {}, (field) => edits.writes.get(run)?.fields.has(field));
}
