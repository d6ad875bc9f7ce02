import { DEV, warn } from "../dev.js";
import { callContext, outside } from "./call-context.js";
import { FollowUps } from "./follow-ups.js";
import type { AnyAction } from "./name.js";
import { type Outcome, Reason, aborted } from "./outcome.js";

/**
 * Sends an action or an event. From a handler's body, which can run more than once and can fail,
 * it is sent after the commit. From anywhere else it is sent at once.
 */
export function sendOrDefer(action: AnyAction, send: () => Promise<Outcome>): Promise<Outcome> {
  if (callContext?.kind === "recipe") {
    throw new Error("A recipe must be pure, since it is replayed. Dispatch and emit outside it.");
  }
  if (DEV && callContext?.kind === "view") warnOfDispatchInView(String(action?.[0]));
  if (callContext?.kind !== "body") return outside(send);
  const { run } = callContext;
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
 * Calls `act` at once. In a handler's body, a later invocation does not call it again. `key` tells
 * one such call from another.
 */
export function actOnce(key: string, act: () => void): void {
  if (callContext?.kind === "body") callContext.run.memo.recall("act", key, act);
  else act();
}

function warnOfDispatchInView(name: string): void {
  warn(
    "dispatch-in-view",
    `A view dispatched "${name}" while it ran, and will do so at each render. A listener needs a function, as in @click=\${() => actions.dispatch(…)}.`,
  );
}
