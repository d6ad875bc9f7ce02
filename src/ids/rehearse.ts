/** Invokes a handler again with its remembered effects, and writes nothing. */
import { within } from "../action/ambient.js";
import type { Effect } from "../action/generator.js";
import { Io } from "../action/io.js";
import { slotsOf } from "../action/memo.js";
import type { Run } from "../action/run.js";
import { DEV } from "../dev.js";
import { Commit, Mutation } from "../model/mutation.js";

export interface Rehearsal {
  readonly run: Run;
  /** Its mutations up to each commit, and last those since. There are none if it threw. */
  readonly parts: Mutation[][];
  /** Lets the new invocation take over, once the stores are ready for it. */
  perform(): void;
}

const MAX_STEPS = 1_000_000;

/** `isCue` picks the mutation at which an invocation was cut off. Others were waiting, or had ended. */
export function rehearse(run: Run, isCue?: (mutation: Mutation) => boolean): Rehearsal {
  const { runner } = run;
  const parts: Mutation[][] = [];
  let isCutOff = false;
  try {
    if (!runner) {
      run.memo.rewind();
      const result = within(run.frame("body"), run.call!);
      if (DEV) run.engine.unused!.delete(result);
      return { run, parts: [result instanceof Mutation ? [result] : []], perform() {} };
    }

    runner.restart();
    const { current } = runner;
    let from: Effect | undefined;
    for (let count = 0; !current.awaited && !isCutOff && count < MAX_STEPS; count++) {
      const { done, value } = runner.step(from);
      if (value instanceof Commit && !current.guessed.size) parts.push([...current.changes, value]);
      from = runner.take(value, done);
      if (done) break;
      isCutOff = value instanceof Mutation && !!isCue?.(value);
    }
    parts.push(current.changes);
    // An effect that only an older invocation reached would start with the temporary id.
    for (const { value: effect } of slotsOf<Effect>(run.memo, "io"))
      if (effect.by !== current && effect.state === "running")
        effect.io = new Io(() => new Promise(() => {}), "left behind");
    const perform = (): void => {
      if (run.outcome || runner.current !== current) return;
      if (isCutOff) runner.resume();
      else runner.proceed();
    };
    return { run, parts, perform };
  } catch (error) {
    return { run, parts: [], perform: () => run.threw(error) };
  }
}
