import { DEV, warn } from "../../dev.js";
import { Mutation } from "../../model/mutation.js";
import { isThenable } from "../../model/tree.js";
import { outside, within } from "../call-context.js";
import type { Route } from "../engine.js";
import { Io } from "../io.js";
import type { Run } from "../run.js";
import { RunTask } from "../task.js";
import { markUsed } from "../unused.js";
import { runAsync } from "./async.js";
import { GeneratorRunner } from "./generator.js";
import { isAsyncGenerator, isGenerator } from "./steps.js";

/** Passes a run through its middleware's `start` hooks, and then calls `begin`. */
export function runStartHooks(run: Run, begin: () => void, index = 0): void {
  if (run.outcome) return;
  const layer = run.use[index];
  if (!layer) return begin();
  let passed = false;
  const next = (): void => {
    if (passed) return;
    passed = true;
    outside(() => runStartHooks(run, begin, index + 1));
  };
  try {
    if (layer.start) layer.start(run, next);
    else next();
  } catch (error) {
    run.fail(error);
  }
}

/** Calls the handler, and goes on according to which of the four kinds it turns out to be. */
export function start(run: Run, route: Route): void {
  if (DEV) run.handler = route.handler;
  if (route.isAsync) return runAsync(run, route);
  run.invoke();
  if (run.outcome) return;
  const task = new RunTask(run);
  const call = (): unknown => route.handler.call(route.handlers, run.payload, task);
  run.call = call;
  let result: unknown;
  try {
    result = within(run.frame("body"), call);
  } catch (error) {
    return run.threw(error);
  }

  if (result instanceof Mutation) {
    if (DEV) markUsed(run, result);
    run.finish(undefined, result);
  } else if (isGenerator(result) || result instanceof Io) {
    run.runner = new GeneratorRunner(run, result);
    run.runner.resume();
  } else if (isThenable(result) || isAsyncGenerator(result)) {
    // An `async` handler behind a plain function, as a wrapper or a compiler makes it.
    if (isThenable(result)) begunEarly(run, route, result);
    run.call = undefined;
    run.followUps?.release();
    runAsync(run, route, result);
  } else run.finish(result);
}

/**
 * A plain function has returned a promise, so its work began outside middleware. Later calls are
 * treated as `async`.
 */
function begunEarly(run: Run, route: Route, work: PromiseLike<unknown>): void {
  // The run may end before it awaits the promise, and an unhandled rejection ends Node.
  if (work instanceof Promise) work.catch(() => {});
  run.send();
  if (!run.use.some((middleware) => middleware.effect)) return;
  route.isAsync = true;
  if (DEV) {
    warn(
      "hidden-async",
      `${run.title} returned a promise without being declared async, so its first call ran ` +
        "outside its middleware. Declare it async, or make it a generator with io().",
    );
  }
}
