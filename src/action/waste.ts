import { excerpt, warn } from "../dev.js";
import { Mutation } from "../model/mutation.js";
import type { Io } from "./io.js";
import { Reason } from "./outcome.js";
import type { Run } from "./run.js";

/** Development only: when a run has ended, warns of work that was asked for and never done. */
export function warnOfWaste(run: Run, isLast: boolean): void {
  const { unused } = run.engine;
  const outcome = run.outcome!;
  if (outcome.status === "aborted" && outcome.reason === Reason.Unmounted && !run.sent) {
    warn("discarded", `${run.title} was unmounted before it was sent. use.keepAlive() saves it.`);
  }
  // An action that was cut off leaves things unused, and it is not known which were its own.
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
