import { ambient, outside } from "../action/ambient.js";
import { type Outcome, Reason, aborted } from "../action/outcome.js";
import type { Engine } from "./engine.js";
import type { AnyAction } from "./scope.js";

/**
 * Sends an action or an event. From a handler's body, which can run more than once and can fail,
 * it is sent after the commit. From anywhere else it is sent at once.
 */
export function sendOrDefer(action: AnyAction, send: () => Promise<Outcome>): Promise<Outcome> {
  if (ambient?.kind === "recipe") {
    throw new Error("A recipe must be pure, since it is replayed. Dispatch and emit outside it.");
  }
  if (ambient?.kind !== "body") return outside(send);
  const { run } = ambient;
  return new Promise((resolve) =>
    run.defer({
      happen: () => resolve(send()),
      cancel: (error) =>
        resolve(error ? (run.stage as Engine).refuse(action, error) : aborted(Reason.Aborted)),
    }),
  );
}
