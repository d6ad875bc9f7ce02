/** What becomes of the actions that depend on an id when its creation is rolled back. */
import {
  Reason,
  type Run,
  batch,
  isLifecycle,
  outside,
  reinvokeOnCurrentModels,
  restoredStores,
  retryOf,
  rewriteProps,
} from "../extension.js";
import { Dependence, dependenceOf, idsOfRun } from "./dependencies.js";
import type { TempId } from "./registry.js";
import { noteKeysWithIds, withoutFailedRows } from "./search.js";

const isPending = (temp: TempId): boolean => temp.status === "pending";

/**
 * Marks ids as failed. The actions that need one are rolled back, and so are those that need an id
 * which they made. With no `creation`, the ids were made on another page.
 */
export function failIds(ids: Iterable<TempId>, creation?: Run): void {
  const failed = new Set([...ids].filter(isPending));
  if (!failed.size) return;
  const orphans = new Set<Run>();
  const waiters = new Set<Run>();
  for (const temp of failed) {
    temp.setStatus("failed");
    for (const run of temp.runs) {
      if (run.outcome) continue;
      const dependence = dependenceOf(run, temp);
      if (dependence === Dependence.Waits) waiters.add(run);
      if (dependence !== Dependence.Needs) continue;
      orphans.add(run);
      for (const created of idsOfRun(run).created) if (isPending(created)) failed.add(created);
    }
  }

  const oldestFirst = [...orphans].sort((a, b) => a.id - b.id);
  const rollBack = (): void => {
    // Newest first, so that no recipe is replayed without the row that it edits.
    for (const run of oldestFirst.toReversed()) {
      idsOfRun(run).rolledBackWith = creation;
      run.abort(Reason.Orphaned);
    }
    creation?.places.leave();
    for (const run of waiters) if (!run.outcome) continueWithoutFailedRows(run);
    for (const { timeline } of restoredStores()) noteKeysWithIds(timeline.confirmed);
    for (const temp of failed) temp.notify();
    if (!creation) return;
    creation.dependants = oldestFirst
      .filter(({ name }) => !isLifecycle(name))
      .map((run) => ({
        uuid: run.identity?.uuid,
        action: run.action,
        createdIds: run.identity?.createdIds,
        retry: retryOf(run),
      }));
  };
  outside(() => batch(rollBack));
}

/** The action has read a list that had the new row. Its request must be made from the list without. */
function continueWithoutFailedRows(run: Run): void {
  rewriteProps(run, withoutFailedRows);
  reinvokeOnCurrentModels(run);
}

/** The creation of a failed id is being tried again. */
export function retryId(temp: TempId): void {
  temp.setStatus("pending");
  outside(() => temp.notify());
}
