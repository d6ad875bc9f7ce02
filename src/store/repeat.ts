import { sendOrDefer } from "../action/defer.js";
import type { Identity } from "../action/identity.js";
import { type AnyAction, nameOfKey } from "../action/name.js";
import { type Outcome, Reason, aborted } from "../action/outcome.js";
import type { Run } from "../action/run.js";
import { launch } from "./launch.js";
import type { StoreEngine } from "./store-engine.js";

/**
 * Dispatches an action again with the same uuid and temporary ids: for a retry, or from an outbox.
 * A distributed action runs only in this store, since its other receivers have had it.
 */
export function repeat(
  engine: StoreEngine,
  action: AnyAction,
  identity: Identity,
): Run | undefined {
  const [name, payload] = action;
  const route = engine.routes.get(nameOfKey(name));
  return route && launch(engine, name, payload, route, undefined, { ...identity });
}

/** Makes the function behind `fault.retry()`. It keeps only what it repeats, and not the run. */
export function retryOf(run: Run): () => Promise<Outcome> {
  const engine = run.engine as StoreEngine;
  const action = [run.name, run.payload] as const;
  const identity = { uuid: run.identity?.uuid, createdIds: run.identity?.createdIds };
  const { dependants = [] } = run;
  const dispatchAgain = async (): Promise<Outcome> => {
    if (engine.owner.disposed) return aborted(Reason.Unmounted);
    const outcome = repeat(engine, action, identity)?.done ?? engine.dispatch(action);
    for (const dependant of dependants) dependant.retry();
    return outcome;
  };
  // A second call, as from a double click, gets the outcome of the first.
  let retried: Promise<Outcome> | undefined;
  return () => sendOrDefer(action, () => (retried ??= dispatchAgain()));
}
