import { Io } from "../action/io.js";
import { Reason } from "../action/outcome.js";
import type { Run } from "../action/run.js";
import { excerpt, warn } from "../dev.js";
import type { Mutation } from "../model/mutation.js";
import type { Engine } from "./engine.js";

/** Development only: when a run has ended, warns of work that was asked for and never done. */
export function warnOfWaste({ unused, flights }: Engine, run: Run): void {
  const outcome = run.outcome!;
  if (outcome.status === "aborted" && outcome.reason === Reason.Unmounted && !run.model) {
    warn("discarded", `${run.title} was unmounted before it started. use.keepAlive() saves it.`);
  }
  // An action that was cut off leaves things unused, and it is not known which were its own.
  if (outcome.status !== "done") unused!.clear();
  if (flights.length) return;
  for (const made of unused!) {
    const [what, fn] =
      made instanceof Io ? ["An io", made.effect] : ["A mutation", (made as Mutation).recipe];
    warn(
      "unused",
      `${run.stage.label}: ${what} was made and never used. Yield or return it: ${excerpt(fn)}`,
    );
  }
  unused!.clear();
}
