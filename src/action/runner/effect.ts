import { DEV, warn } from "../../dev.js";
import type { Tree } from "../../model/tree.js";
import { within } from "../call-context.js";
import type { Memo } from "../memo.js";
import type { Attempt } from "../middleware.js";
import type { Run } from "../run.js";
import { RunTask, type Task } from "../task.js";

/** How an effect ended. `result` is its value, or what it threw. */
export interface EffectResult {
  readonly resolved: boolean;
  readonly result: unknown;
}

type Settle = (result: EffectResult) => void;

/**
 * Calls an effect now, in its call context. `props` are the props of when the handler reached the
 * effect.
 */
export function callEffect(
  run: Run,
  effect: (task: Task) => unknown,
  task: Task,
  props?: Tree,
): unknown {
  const frame = run.frame("effect");
  const hasMoved = DEV && props && props !== frame.props;
  return within(hasMoved ? { ...frame, props: watched(run, frame.props, props) } : frame, () =>
    effect(task),
  );
}

function watched(run: Run, now: Tree, then: Tree): Tree {
  return new Proxy(now, {
    get(_, name: string) {
      if (!Object.is(now[name], then[name])) {
        warn(
          "changed-prop",
          `${run.title} read self.props.${name}, which changed while its effect waited. ` +
            "task.props has the props of the dispatch.",
        );
      }
      return now[name];
    },
  });
}

/** Runs an effect through the action's middleware. `settle` is not called once the run has ended. */
export function startEffect(
  run: Run,
  { kind, key }: Pick<Attempt, "kind" | "key">,
  effect: (task: Task) => unknown,
  settle: Settle,
  memo?: Memo,
): void {
  const layers = run.use.filter((middleware) => middleware.effect);
  const enter = async (index: number, attempt?: Attempt): Promise<unknown> => {
    if (attempt?.signal.aborted) throw attempt.signal.reason;
    const layer = layers[index];
    if (!layer) {
      memo?.rewind();
      run.send();
      return effect(new RunTask(run, attempt?.signal, memo));
    }
    const current = attempt ?? { kind, key, signal: run.signal, number: 0 };
    return layer.effect!(run, current, (next = current) => enter(index + 1, next));
  };
  run.engine.whenLive(() => {
    if (run.outcome) return;
    const listener: Listener = { settle };
    enter(0).then(onResolved.bind(listener), onRejected.bind(listener));
    run.on("end", () => (listener.settle = undefined));
  });
}

interface Listener {
  settle: Settle | undefined;
}

// These two are bound, and are not closures, so that a promise which never settles holds on to
// nothing of an action that has ended. A closure would keep its whole scope.

function onResolved(this: Listener, result: unknown): void {
  report(this, { resolved: true, result });
}

function onRejected(this: Listener, result: unknown): void {
  report(this, { resolved: false, result });
}

function report(listener: Listener, result: EffectResult): void {
  const { settle } = listener;
  listener.settle = undefined;
  settle?.(result);
}
