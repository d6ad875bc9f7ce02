/** What synchronous and `async` generators have in common. */
import { DEV } from "../../dev.js";
import { Commit } from "../../model/mutation.js";
import { isObject, isThenable } from "../../model/tree.js";
import { within } from "../call-context.js";
import type { Run } from "../run.js";
import { markUsed } from "../unused.js";

/** A `finally` block that yields more often than this is taken to be a loop, and left. */
export const MAX_CLOSING_STEPS = 1000;

export function isGenerator(value: unknown): value is Generator {
  return isSteps(value) && Symbol.iterator in value;
}

export function isAsyncGenerator(value: unknown): value is AsyncGenerator {
  return isSteps(value) && Symbol.asyncIterator in value;
}

function isSteps(value: unknown): value is object {
  return isObject(value) && typeof value.next === "function" && typeof value.throw === "function";
}

export function badYield(run: Run, value: unknown): TypeError {
  const kind = isThenable(value) ? "promise" : typeof value;
  return new TypeError(`${run.title} yielded a ${kind}. Yield what produce() or io() gives.`);
}

/** Of what a generator yields while it is being closed, only a `commit`'s own recipe applies. */
export function closingStep(run: Run, value: unknown): void {
  if (DEV) markUsed(run, value);
  if (value instanceof Commit) run.commitLate(value);
}

/** Runs the `finally` blocks of a generator whose action has been aborted or has failed. */
export function unwind(run: Run, steps: Generator): void {
  const frame = run.frame("body");
  try {
    for (let count = 0; count < MAX_CLOSING_STEPS; count++) {
      const { done, value } = within(frame, () => (count ? steps.next() : steps.return(undefined)));
      closingStep(run, value);
      if (done) return;
    }
  } catch (error) {
    console.error(error);
  }
}
