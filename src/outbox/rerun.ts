import type { Effect } from "../action/generator.js";
import { slotsOf } from "../action/memo.js";
import type { Run } from "../action/run.js";

/**
 * A handler has turned down an answer, as with `if (!ok) throw`. This forgets the effect that gave
 * it and those that ran beside it, and invokes the handler again, which then waits for them anew.
 */
export function rerun(run: Run): void {
  const runner = run.runner!;
  const settled = slotsOf<Effect>(run.memo, "io")
    .map(({ value }) => value)
    .filter(({ state }) => state !== "running");
  const last = settled.reduce((a, b) => (a.settled! > b.settled! ? a : b));
  for (const effect of settled) {
    if (effect.settled! <= last.started!) continue;
    Object.assign(effect, { state: "running", value: undefined, mutation: undefined });
    runner.reached.push(effect);
  }
  runner.invocations = 1;
  runner.restart();
  runner.resume();
}
