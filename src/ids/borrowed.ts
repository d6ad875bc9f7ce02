/**
 * Replaces a temporary id that a handler has borrowed from another action. A handler borrows one
 * when it calls `create` of `marea/sync`, since the creation is an action of its own.
 *
 * Say the handler creates a row, and stores the row's temporary id in `model.openId`. The handler
 * cannot wait for the real id, since the creation may be queued behind it. Nor is it invoked again,
 * since it would then read lists that have its own new rows. So the id is replaced in its model.
 */
import { Mutation, type Run, applyAsFinished, current, idHooks } from "../extension.js";
import { findTempId, isIdentified } from "./registry.js";
import { noteKeysWithIds, translate } from "./search.js";

const borrowers = /* @__PURE__ */ new WeakSet<Run>();

export function borrowId(run: Run, id: unknown): void {
  const temp = findTempId(id);
  if (!temp) return;
  const { engine } = run;
  if (!isIdentified(temp)) {
    temp.addTarget(engine);
    idHooks!.whenIdentified(id, () => {
      replaceIdsInModel(run);
      engine.flush();
    });
  }
  if (borrowers.has(run)) return;
  borrowers.add(run);
  // The handler still has the temporary id, and may store it after the real one has come.
  for (const phase of ["mutate", "commit", "end"] as const) {
    run.on(phase, () => replaceIdsInModel(run));
  }
  run.on("end", () => noteKeysWithIds(engine.timeline.confirmed));
}

/** The replacement goes after the handler's turn, so the ids stay real when its recipes are replayed. */
function replaceIdsInModel({ engine: { timeline } }: Run): void {
  const { model } = timeline.state;
  if (translate(model) === model) return;
  const useRealIds = new Mutation((draft) => {
    for (const [key, value] of Object.entries(current(draft))) {
      const translated = translate(value);
      if (!Object.is(translated, value)) draft[key] = translated;
    }
  });
  applyAsFinished(timeline, useRealIds);
}
