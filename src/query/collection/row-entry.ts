import {
  type Snapshot,
  type Tree,
  answer,
  currentFrame,
  idHooks,
  isObject,
  runningView,
  tracked,
  unmarked,
  validator,
} from "../../extension.js";
import { server } from "../served.js";
import { confirmRow, produceRow, removeRow } from "./mutations.js";
import type { RowTable } from "./row-table.js";
import { type BoundResource, servedRow } from "./served.js";
import type { RowEntry } from "./types.js";

export function checkId(id: unknown, expectation: string): void {
  if (id != null && !isObject(id)) return;
  throw new TypeError(`collection: ${expectation}, and got ${String(id)}.`);
}

const isFirstRender = (): boolean => Boolean(runningView.firstRender ?? server.request?.());

/** What `issues(id)` returns. */
export function createRowEntry(
  table: RowTable,
  resources: readonly BoundResource[],
  givenId: unknown,
): RowEntry<Tree> {
  // A temporary id may turn real while someone keeps this entry, so each use translates it anew.
  const currentId = (): unknown => idHooks?.trackArguments(givenId) ?? givenId;
  const checkedId = (): unknown => {
    checkId(givenId, `pass the row's ${table.keyField}`);
    return currentId();
  };
  const snapshot = (): Snapshot => {
    if (isFirstRender()) return unmarked({ row: servedRow(resources, currentId()) });
    const row = table.find(givenId);
    if (row && table.nesting?.edited.has(row)) return table.nesting.snapshotOf(row);
    return row?.edits?.timeline.state ?? unmarked({ row: row?.confirmed });
  };
  const readData = (): unknown => {
    // An action that has edited the row reads it as it was before that action.
    const frame = currentFrame();
    const edits = table.find(givenId)?.edits;
    const place = edits && frame?.run.places.in(edits.timeline);
    const model = (frame?.kind === "effect" ? place?.beneath : place?.model) ?? snapshot().model;
    return (idHooks?.trackModel(model) ?? model).row ?? undefined;
  };
  const track = <T>(read: () => T): T => {
    // Asking this has a view run again when the id turns real.
    idHooks?.holdsTempId(givenId);
    return tracked(table.sourceOf(String(currentId())), read);
  };

  // Merely asking for the entry makes a handler depend on the id.
  currentId();
  return {
    get data() {
      return track(readData);
    },
    get confirmed() {
      return track(
        () =>
          (isFirstRender() ? snapshot().model.row : table.find(givenId)?.confirmed) ?? undefined,
      );
    },
    validate: validator((question) => {
      const path = question.item ? question.path : ["row", ...question.path];
      return track(() => answer(snapshot(), { ...question, path }));
    }),
    produce: (recipe: (row: Tree) => unknown) => produceRow(table, checkedId(), recipe),
    remove: () => removeRow(table, checkedId()),
    confirm: (saved: Tree) => confirmRow(table, checkedId(), saved),
  } as RowEntry<Tree>;
}
