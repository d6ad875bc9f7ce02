import { DEV, excerpt, warn } from "../../dev.js";
import { Commit, Mutation } from "../../model/mutation.js";
import type { Route } from "../engine.js";
import { Io, Wait } from "../io.js";
import type { Run } from "../run.js";
import type { Task } from "../task.js";
import { markUsed } from "../unused.js";
import { callEffect, startEffect } from "./effect.js";
import { MAX_CLOSING_STEPS, badYield, closingStep, isAsyncGenerator } from "./steps.js";
import { type YieldOrigin, originOfYield } from "./yield-origin.js";

/**
 * Runs an `async` function or generator. Middleware sees the whole handler as one effect, so it can
 * be queued, timed and retried. `begun` is the result of a call that was already made.
 */
export function runAsync(run: Run, { handler, handlers }: Route, begun?: unknown): void {
  const { props } = run.engine;
  const attempt = (task: Task): unknown => {
    let result = begun;
    begun = undefined;
    if (!result) {
      if (run.props) run.write([]);
      run.invoke();
      result = callEffect(run, () => handler.call(handlers, run.payload, task), task, props);
    }
    return isAsyncGenerator(result) ? drain(run, result, task, handler) : result;
  };

  startEffect(run, { kind: "handler", key: undefined }, attempt, ({ resolved, result }) => {
    if (DEV) markUsed(run, result);
    if (resolved) run.finish(result, result instanceof Mutation ? result : undefined);
    else run.fail(result);
  });
}

async function drain(run: Run, steps: AsyncGenerator, task: Task, handler: unknown) {
  const { signal } = task;
  let step = await steps.next();
  while (!step.done) {
    if (signal.aborted) return close(run, steps, step.value, handler);
    let value = step.value instanceof Wait ? step.value.io : step.value;
    let threw = false;
    if (DEV) markUsed(run, value);
    if (value instanceof Io) {
      try {
        value = await callEffect(run, value.effect, task);
      } catch (error) {
        value = error;
        threw = true;
      }
    } else if (value != null && !(value instanceof Mutation)) run.fail(badYield(run, value));

    if (value instanceof Mutation && !signal.aborted) {
      if (DEV) markUsed(run, value);
      if (value instanceof Commit) run.commit(value);
      else run.write(value);
      value = undefined;
    }
    if (signal.aborted) return close(run, steps, undefined, handler);
    step = await (threw ? steps.throw(value) : steps.next(value));
  }
  return step.value as unknown;
}

/**
 * Closes a generator that has yielded `late` after it was cut off. That is either a late result,
 * to be ignored, or comes from a `finally` block which the abort has already led it into.
 */
async function close(run: Run, steps: AsyncGenerator, late: unknown, handler: unknown) {
  let returning = false;
  try {
    for (let count = 0; count < MAX_CLOSING_STEPS; count++) {
      const origin: YieldOrigin = returning ? "finally" : originOfYield(late, String(handler));
      if (origin === "finally" || origin === "likely finally") closingStep(run, late);
      else if (DEV) markUsed(run, late);
      if (DEV && origin.startsWith("likely") && late instanceof Commit) {
        warn(
          "late-commit",
          `${run.title} yielded a commit after it was cut off, which Marea took to be from its ` +
            `${origin.slice(7)}. Wait with yield* io(), and there is no doubt: ${excerpt(late.source)}`,
        );
      }
      returning ||= origin !== "finally";
      const step = await (origin === "finally" ? steps.next() : steps.return(undefined));
      if (step.done) return;
      late = step.value;
    }
  } catch {
    // Most often the abort error itself, on its way out through the `finally` blocks.
  }
}
