import type { Route } from "../action/engine.js";
import { idHooks } from "../action/id-hooks.js";
import type { Identity } from "../action/identity.js";
import type { Name } from "../action/name.js";
import { Reason, aborted } from "../action/outcome.js";
import { Run } from "../action/run.js";
import { runStartHooks, start } from "../action/runner/start.js";
import { countRun } from "../action/unused.js";
import { DEV } from "../dev.js";
import { isAllowed } from "../scope/regulator.js";
import type { StoreEngine } from "./store-engine.js";

/** How deep dispatches may nest, through listeners and effects, before the stack is at risk. */
const MAX_NESTING = 200;
let nesting = 0;

/** Makes the run of an action, and starts it as far as the regulator and its middleware allow. */
export function launch(
  engine: StoreEngine,
  name: Name,
  payload: unknown,
  route: Route,
  signal?: AbortSignal,
  identity?: Identity,
): Run {
  const run = new Run(engine, name, payload, engine.chain(route));
  run.identity = identity;
  if (engine.addOns.size) for (const addOn of engine.addOns) addOn.enclose(run);
  if (signal?.aborted) {
    run.outcome = aborted(Reason.Aborted);
    return run;
  }
  idHooks?.prepareRun(run);
  if (signal) {
    const abort = (): void => run.abort();
    signal.addEventListener("abort", abort);
    run.on("end", () => signal.removeEventListener("abort", abort));
  }
  nesting++;
  try {
    if (nesting <= MAX_NESTING) startRun(engine, run, route);
    else if (nesting > MAX_NESTING + 1) run.outcome = aborted(Reason.Dropped);
    else run.fail(new RangeError(`${run.title} is part of an endless loop of dispatches.`));
  } finally {
    nesting--;
  }
  return run;
}

function startRun(engine: StoreEngine, run: Run, route: Route): void {
  engine.flights.push(run);
  if (DEV) countRun(run);
  run.trace("dispatch");
  if (run.outcome || !isPermitted(engine, run)) return;
  if (run.use.length) runStartHooks(run, () => startAdmitted(engine, run, route));
  else start(run, route);
  // `running()` has changed, even if the model has not.
  if (!run.outcome) engine.flush();
}

function startAdmitted(engine: StoreEngine, run: Run, route: Route): void {
  // A policy may have been made while middleware delayed the run.
  if (!isPermitted(engine, run)) return;
  run.admit();
  if (!run.outcome) start(run, route);
}

function isPermitted(engine: StoreEngine, run: Run): boolean {
  if (isAllowed(engine.scope("regulator"), run.name, engine)) return true;
  run.fail(new Error(`${run.title} is disallowed by a policy.`), Reason.Disallowed);
  return false;
}
