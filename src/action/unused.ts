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

/** Development only: the handler has yielded or returned this step. */
export function markUsed(run: Run, step: unknown): void {
  run.engine.unused?.delete(step);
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
