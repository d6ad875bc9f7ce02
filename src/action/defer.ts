import { ambient, outside } from "./ambient.js";
import { FollowUps } from "./follow-ups.js";
import type { AnyAction } from "./name.js";
import { type Outcome, Reason, aborted } from "./outcome.js";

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
  if (run.outcome) return Promise.resolve(aborted(Reason.Aborted));
  return new Promise((resolve) =>
    (run.followUps ??= new FollowUps()).add({
      happen: () => resolve(send()),
      cancel: (error) =>
        resolve(error ? run.engine.refuse(action, error) : aborted(Reason.Aborted)),
    }),
  );
}

/**
 * Does something at once. In a handler's body it is not done again when the handler is invoked
 * again; `key` tells one such call from another.
 */
export function actOnce(key: string, act: () => void): void {
  if (ambient?.kind === "body") ambient.run.memo.recall("act", key, act);
  else act();
}
