/** The outbox's part in keeping a stored cache from lacking an edit, or counting one twice. */
import { sleep } from "../../extension.js";
import {
  CACHE_BATCH_MS,
  reloadStoredCaches,
  runsInDoubt,
  storedCaches,
} from "../../storage/stored-caches.js";
import type { TabHost } from "./host.js";

/** An action that was saved this recently may not be in the stored cache yet. */
const JUST_SAVED_MS = 2 * CACHE_BATCH_MS;

/** If another tab saved an action as this page opened, waits for that tab to store the result, and reads it. */
export async function reloadCachesAfterRecentSave(
  { endings }: TabHost,
  openedAt: number,
): Promise<void> {
  const isRecent = endings.lastSavedAt > openedAt - JUST_SAVED_MS;
  if (!storedCaches.size || !isRecent) return;
  await sleep(JUST_SAVED_MS);
  await reloadStoredCaches();
}

/** This page is about to store its data. Notes for later pages which waiting actions that data may include. */
export function noteMaybeCached({ queue, maybeCached }: TabHost): void {
  const inDoubt = queue.shown.filter(({ run }) => runsInDoubt.has(run!));
  const uuids = [...queue.sentUnseen, ...inDoubt].map(({ uuid }) => uuid);
  if (uuids.length) maybeCached.add(uuids);
}
