import { sendOrDefer } from "../action/defer.js";
import type { Repeatable } from "../action/identity.js";
import { nameOfKey } from "../action/name.js";
import { type Outcome, Reason, aborted } from "../action/outcome.js";
import type { Run } from "../action/run.js";
import { launch } from "./launch.js";
import type { StoreEngine } from "./store-engine.js";

/**
 * Dispatches an action again as it was: for a retry, for an outbox, and for those that fell with a
 * creation. It runs here alone, since the other receivers of a distributed action have had it.
 */
export function repeat(
  engine: StoreEngine,
  [name, payload, identity]: Repeatable,
): Run | undefined {
  const route = engine.routes.get(nameOfKey(name));
  return route && launch(engine, name, payload, route, undefined, { ...identity });
}

/** What `fault.retry()` calls. It holds nothing of the run but what it repeats. */
export function retryOf({ engine, name, payload, identity, fallen }: Run): () => Promise<Outcome> {
  const home = engine as StoreEngine;
  const action = [name, payload] as const;
  const same = { uuid: identity?.uuid, ids: identity?.ids };
  return () =>
    sendOrDefer(action, async () => {
      if (home.owner.disposed) return aborted(Reason.Unmounted);
      const outcome = repeat(home, [...action, same])?.done ?? home.dispatch(action);
      for (const [, again] of fallen ?? []) void again();
      return outcome;
    });
}
