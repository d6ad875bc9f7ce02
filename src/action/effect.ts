import { within } from "./ambient.js";
import type { Attempt } from "./middleware.js";
import type { Run } from "./run.js";
import { RunTask, type Task } from "./task.js";

/** Hears how an effect ended: with its value, or with what it threw. */
type Settle = (resolved: boolean, result: unknown) => void;

/** Calls an effect now, in the surroundings that effects expect. */
export function callEffect(run: Run, effect: (task: Task) => unknown, task: Task): unknown {
  return within(run.frame("effect"), () => effect(task));
}

/** Runs an effect through the action's middleware. `settle` is not called once the run has ended. */
export function startEffect(
  run: Run,
  { kind, key }: Pick<Attempt, "kind" | "key">,
  effect: (task: Task) => unknown,
  settle: Settle,
): void {
  const layers = run.use.filter((middleware) => middleware.effect);
  const enter = async (index: number, attempt?: Attempt): Promise<unknown> => {
    attempt?.signal.throwIfAborted();
    const layer = layers[index];
    if (!layer) return effect(new RunTask(run, attempt?.signal));
    const current = attempt ?? { kind, key, signal: run.signal, number: 0 };
    return layer.effect!(run, current, (next = current) => enter(index + 1, next));
  };
  run.stage.whenLive(() => {
    if (run.outcome) return;
    const listener: Listener = { settle };
    enter(0).then(report.bind(listener, true), report.bind(listener, false));
    run.on("end", () => (listener.settle = undefined));
  });
}

interface Listener {
  settle: Settle | undefined;
}

/**
 * This is bound, and is no closure, so that a promise which never settles holds on to nothing of
 * an action that has ended. A closure would keep its whole scope.
 */
function report(this: Listener, resolved: boolean, result: unknown): void {
  const { settle } = this;
  this.settle = undefined;
  settle?.(resolved, result);
}
