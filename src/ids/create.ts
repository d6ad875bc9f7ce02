/** Makes temporary ids, and holds the action that made one responsible for identifying it. */
import { type Run, callContext, isSameKey, now } from "../extension.js";
import { Dependence, dependOn, idsOfRun } from "./dependencies.js";
import type { Id } from "./generate.js";
import { TempId, adoptTempId, isIdentified, toRealId } from "./registry.js";
import { failIds, retryId } from "./rollback.js";
import { translate } from "./search.js";
import { swapId } from "./swap.js";

function takeResponsibility(run: Run, temp: TempId): void {
  const { created } = idsOfRun(run);
  if (!created.size) {
    run.on("finish", () => {
      if ([...created].every(isIdentified)) return;
      run.fail(
        new Error(
          `${run.title} ended without identifying its tempId(). Yield identify(id, realId) once the server has answered.`,
        ),
      );
    });
    run.on("leave", () => failIds(created, run));
  }
  created.add(temp);
  dependOn(run, temp, Dependence.Follows);
}

/** A repeated creation takes its ids back at its dispatch, since its dependants are dispatched next. */
export function reclaimIds(run: Run): void {
  const createdIds = run.identity?.createdIds;
  if (!createdIds) return;
  idsOfRun(run).unclaimed = [...createdIds];
  for (const { tempId, realId } of createdIds) {
    const temp = adoptTempId(tempId);
    if (realId !== undefined) swapId(temp, realId);
    else if (temp.status === "failed") retryId(temp);
    takeResponsibility(run, temp);
  }
}

/** Takes the id that the first dispatch had under this key, or else makes one. */
function claimId(run: Run, key: unknown, generate: () => Id): Id {
  const { unclaimed } = idsOfRun(run);
  const index = unclaimed.findIndex((earlier) => isSameKey(translate(earlier.key), key));
  if (index >= 0) return unclaimed.splice(index, 1)[0]!.tempId;

  const temp = new TempId(generate());
  temp.createdAt = now();
  run.identity ??= {};
  run.identity.createdIds = [...(run.identity.createdIds ?? []), { key, tempId: temp.id }];
  takeResponsibility(run, temp);
  run.keeper?.idsChanged();
  return temp.id;
}

/** The id that the running generator has under this key: the real one, once that is known. */
export function idForTask(taskId: unknown, generate: () => Id, key: unknown = null): Id {
  const run = callContext?.kind === "body" ? callContext.run : undefined;
  if (!run?.runner) {
    throw new Error(
      "tempId() belongs in the body of a generator handler, which is invoked again with the real id. Write *name(payload, task) { … }, and call it outside recipes and effects.",
    );
  }
  if (taskId !== run.id) throw new TypeError(`${run.title}: pass tempId() the handler's task.`);

  const id = run.memo.recall("id", key ?? "", () => claimId(run, key, generate));
  const created = run.identity!.createdIds!.find(({ tempId }) => tempId === id);
  return (created?.realId ?? toRealId(id)) as Id;
}
