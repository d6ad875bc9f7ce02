/** What an outbox needs to carry temporary ids from one page to another. It imports nothing else of `ids/`. */
import type { CreatedId, Run } from "../extension.js";
import { idsOfRun } from "./dependencies.js";
import type { Id } from "./generate.js";
import { type IdStatus, adoptTempId, findTempId, isIdentified } from "./registry.js";
import { failIds, retryId } from "./rollback.js";
import { idsIn } from "./search.js";
import { swapId } from "./swap.js";

export type { Id };
export { installIds } from "./install.js";
export { translate } from "./search.js";

/** `undefined` for an id that this page does not know. */
export const statusOfId = (id: unknown): IdStatus | undefined => findTempId(id)?.status;

/** Whether an action in flight on this page has made this id, or waits for it. */
export function isIdInUse(id: Id): boolean {
  const temp = findTempId(id);
  return temp?.status === "pending" && temp.runs.size > 0;
}

/** Has this page wait for an id whose creation is stored, and will be sent by this tab or another. */
export function expectId(id: Id): void {
  const temp = adoptTempId(id);
  if (temp.status === "failed") retryId(temp);
}

/** Takes in the real ids that another page has been told. */
export function learnRealIds(createdIds: readonly CreatedId[]): void {
  for (const { tempId, realId } of createdIds) {
    if (realId !== undefined) swapId(adoptTempId(tempId), realId);
  }
}

/** No page is going to identify these ids, so the actions that wait for them are rolled back. */
export function abandonIds(ids: readonly Id[]): void {
  failIds(ids.flatMap((id) => findTempId(id) ?? []));
}

/** The temporary ids in `value` that other actions have to identify before `run` can be sent. */
export function idsNeededBy(run: Run, value: unknown): Id[] {
  const { created } = idsOfRun(run);
  return idsIn(value)
    .filter((temp) => !isIdentified(temp) && !created.has(temp))
    .map(({ id }) => id);
}

/** The creation that an action was rolled back with, if that ran on this page. */
export const creationThatOrphaned = (run: Run): Run | undefined => idsOfRun(run).rolledBackWith;
