import { excerpt, warn } from "../dev.js";
import { Mutation } from "../model/mutation.js";
import type { Engine } from "./engine.js";
import type { Io } from "./io.js";
import { Reason } from "./outcome.js";
import type { Run } from "./run.js";

/** Development only: notes a mutation or an `io` that was made, so that a forgotten `yield` is reported. */
export function markUnused(engine: Engine | undefined, step: unknown): void {
  engine?.unused?.add(step);
}

/** The mutations that were made outside any handler, and that no action has used yet. */
const strays = /* @__PURE__ */ new WeakSet<object>();
let runsInFlight = 0;

/** Development only. */
export function countRun(run: Run): void {
  runsInFlight++;
  run.on("end", () => (runsInFlight -= 1));
}

/**
 * Development only: like `markUnused`, for a mutation that may be made outside any handler, as in a
 * listener. While an action is in flight, it may be that action's, made after an `await`.
 */
export function watchForUse(engine: Engine | undefined, mutation: Mutation): void {
  if (engine) return markUnused(engine, mutation);
  strays.add(mutation);
  queueMicrotask(() => {
    if (runsInFlight || !strays.has(mutation)) return;
    warn(
      "unused",
      `A mutation was made outside a handler, and never used. Dispatch an action whose handler returns it: ${excerpt(mutation.source)}`,
    );
  });
}

/** Development only: the handler has yielded or returned this step. */
export function markUsed(run: Run, step: unknown): void {
  run.engine.unused?.delete(step);
  strays.delete(step as object);
}

/** Development only: when a run has ended, warns of work that was asked for and never done. */
export function warnOfUnusedWork(run: Run, isLast: boolean): void {
  const { unused } = run.engine;
  const outcome = run.outcome!;
  if (outcome.status === "aborted" && outcome.reason === Reason.Unmounted && !run.sent) {
    warn("discarded", `${run.title} was unmounted before it was sent. use.keepAlive() saves it.`);
  }
  // An action that did not finish leaves steps unused, and there is no telling which were its own.
  if (outcome.status !== "done") unused!.clear();
  if (!isLast) return;
  for (const made of unused!) {
    const [what, fn] =
      made instanceof Mutation
        ? ["A mutation", made.source]
        : ["An io", (made as Io<unknown>).effect];
    warn(
      "unused",
      `${run.engine.label}: ${what} was made and never used. Yield or return it: ${excerpt(fn)}`,
    );
  }
  unused!.clear();
}
