import { Fault } from "../action/fault.js";
import { type AnyAction, Lifecycle } from "../action/name.js";
import type { Outcome, Reason } from "../action/outcome.js";
import { original } from "../model/draft/immer.js";
import { Mutation } from "../model/mutation.js";
import { type Timeline, applyAsFinished } from "../model/timeline.js";
import type { StoreEngine } from "./store-engine.js";

const MAX_FAULTS = 100;

/**
 * Changes `model.errors` as a finished action would, behind all turns. So a recipe that clears the
 * errors, when it is replayed, clears only those that came before it.
 */
function changeErrors(timeline: Timeline, change: (errors: Fault[]) => Fault[]): void {
  const mutation = new Mutation((draft) => {
    const errors = original(draft).errors as Fault[] | undefined;
    const next = change(errors ?? []);
    if (next.length !== errors?.length || next.at(-1) !== errors.at(-1)) draft.errors = next;
  });
  applyAsFinished(timeline, mutation);
}

export function dismiss(engine: StoreEngine, fault?: unknown): void {
  const isOne = fault instanceof Fault;
  changeErrors(engine.timeline, (errors) => errors.filter((other) => isOne && other !== fault));
  engine.flush();
}

/** Makes the fault for a failure, and adds it to `model.errors`. */
export function recordFault(
  engine: StoreEngine,
  [name, payload]: AnyAction,
  reason: Reason,
  error: unknown,
  again: () => Promise<Outcome>,
  dependants?: AnyAction[],
): Fault {
  const fault: Fault = new Fault(
    name,
    reason,
    error,
    () => {
      engine.self.actions.dismiss(fault);
      return again();
    },
    payload,
    dependants,
  );
  changeErrors(engine.timeline, (errors) => [...errors, fault].slice(-MAX_FAULTS));
  return fault;
}

/** Hands a fault to the `Lifecycle.Error` handler, then to the page, then to the console. */
export function announceFault(engine: StoreEngine, fault: Fault): void {
  engine.lifecycle(Lifecycle.Error, fault);
  const { target } = engine.host;
  const where: Partial<EventTarget> = target?.isConnected ? target : globalThis;
  const init = { detail: fault, bubbles: true, composed: true, cancelable: true };
  if (where.dispatchEvent?.(new CustomEvent("marea-error", init)) === false) return;
  const { label } = engine;
  console.error(
    fault.message.startsWith(label) ? fault.message : `${label}: ${fault.message}`,
    fault,
  );
}
