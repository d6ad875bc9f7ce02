/**
 * The two reasons, besides an effect's value, to invoke a handler again: a temporary id has turned
 * real, or an outbox wants a request made again. These are functions and not methods of the runner,
 * so that a bundle with neither feature leaves them out.
 */
import { DEV } from "../../dev.js";
import { Commit, Mutation } from "../../model/mutation.js";
import type { Tree } from "../../model/tree.js";
import type { Turn } from "../../model/turn.js";
import { within } from "../call-context.js";
import type { MutationTarget } from "../engine.js";
import { Io } from "../io.js";
import { entriesOf } from "../memo.js";
import type { Run } from "../run.js";
import { markUsed } from "../unused.js";
import type { Effect, GeneratorRunner } from "./generator.js";

/** A new invocation that has run on the remembered effects, and has written nothing yet. */
export interface DryRun {
  readonly run: Run;
  /** Its mutations, split at each commit. The list is empty if the handler threw. */
  readonly segments: Mutation[][];
  /** Lets the new invocation take over. Call it once the timelines have the new mutations. */
  takeOver(): void;
}

const MAX_STEPS = 1_000_000;

/** The run whose handler is in a dry run now. */
export let inDryRun: Run | undefined;

/** Passes the props that a run remembers, and those of its store, through `rewrite`. */
export function rewriteProps(run: Run, rewrite: (props: Tree) => Tree): void {
  run.engine.props = rewrite(run.engine.props);
  run.dispatchProps = rewrite(run.dispatchProps);
  run.props &&= rewrite(run.props);
  const origin = run.identity?.origin;
  if (origin) origin.props = rewrite(origin.props as Tree);
}

/** Passes a run's payload, and the values and keys of its `once` and `io` calls, through `rewrite`. */
export function rewriteValues(
  run: Run,
  rewrite: (value: unknown) => unknown,
  rewriteKeys: (map: Map<unknown, unknown>) => void,
): void {
  run.payload = rewrite(run.payload);
  for (const groups of run.memo.groups.values()) rewriteKeys(groups);
  for (const entry of entriesOf(run.memo, "once")) entry.value = rewrite(entry.value);
  for (const effect of effectsOf(run)) effect.value = rewrite(effect.value);
}

/**
 * Invokes a handler again, until it returns, waits for an effect, or yields the mutation that
 * `isStop` picks. The last is for a generator that is in the middle of that very `yield`.
 */
export function dryRun(run: Run, isStop?: (mutation: Mutation) => boolean): DryRun {
  const outer = inDryRun;
  inDryRun = run;
  try {
    return run.runner ? dryRunGenerator(run, run.runner, isStop) : dryRunFunction(run);
  } catch (error) {
    return { run, segments: [], takeOver: () => run.threw(error) };
  } finally {
    inDryRun = outer;
  }
}

function dryRunFunction(run: Run): DryRun {
  run.memo.rewind();
  const result = within(run.frame("body"), run.call!);
  if (DEV) markUsed(run, result);
  return { run, segments: [result instanceof Mutation ? [result] : []], takeOver() {} };
}

function dryRunGenerator(
  run: Run,
  runner: GeneratorRunner,
  isStop?: (mutation: Mutation) => boolean,
): DryRun {
  runner.restart();
  const invocation = runner.current;
  const segments: Mutation[][] = [];
  let hasStopped = false;
  let resumeFrom: Effect | undefined;
  for (let count = 0; !invocation.awaited && !hasStopped && count < MAX_STEPS; count++) {
    const step = runner.step(resumeFrom);
    if (step.value instanceof Commit && !invocation.guessed.size) {
      segments.push([...invocation.changes, step.value]);
    }
    resumeFrom = runner.take(step);
    if (step.done) break;
    hasStopped = step.value instanceof Mutation && Boolean(isStop?.(step.value));
  }
  segments.push(invocation.changes);

  // An effect that only an older invocation reached would start with the temporary id.
  for (const effect of effectsOf(run)) {
    const isLeftBehind = effect.invocation !== invocation && effect.state === "running";
    if (isLeftBehind) effect.io = new Io(() => new Promise(() => {}), "left behind");
  }

  const takeOver = (): void => {
    if (run.outcome || runner.current !== invocation) return;
    if (hasStopped) runner.resume();
    else runner.proceed();
  };
  return { run, segments, takeOver };
}

/**
 * Returns a function that puts a dry run's mutations in its run's turns, with no replay. That is a
 * second step because finding a mutation's target may replay a timeline, which must not happen
 * while some actions have the real id and others still have the temporary one.
 */
export function prepareTurns(
  { run, segments }: DryRun,
  finishedTurns?: Map<MutationTarget, Turn[]>,
): () => void {
  const grouped = segments.map((segment) => run.places.groupByPlace(segment));
  return () => {
    if (!grouped.length) return;
    const uncommitted = run.outcome ? undefined : grouped.pop();
    for (const place of run.places.all) {
      if (place.turn) place.turn.mutations = uncommitted?.get(place) ?? [];
      // Match from the newest, since the turns of the oldest commits may have been forgotten.
      const committed = grouped.filter((group) => group.has(place));
      for (const turn of finishedTurns?.get(place.engine)?.toReversed() ?? []) {
        turn.mutations = committed.pop()?.get(place) ?? [];
      }
      if (run.outcome) place.engine.release(run);
    }
  };
}

/** Invokes a generator again on the models as they are now, and not as they were at its dispatch. */
export function reinvokeOnCurrentModels(run: Run): void {
  for (const place of run.places.all) if (place.turn) place.model = place.beneath;
  if (run.runner) dryRun(run).takeOver();
}

/**
 * For a handler that has rejected an answer, as with `if (!response.ok) throw`. Forgets the effect
 * that settled last and those that ran beside it, and invokes the handler again to start them anew.
 */
export function retryLastEffects(run: Run): void {
  const runner = run.runner!;
  const settled = effectsOf(run).filter(({ state }) => state !== "running");
  const last = settled.reduce((a, b) => (a.settled! > b.settled! ? a : b));
  for (const effect of settled) {
    if (effect.settled! <= last.started!) continue;
    effect.state = "running";
    effect.value = undefined;
    effect.mutation = undefined;
    runner.reached.push(effect);
  }
  runner.invocations = 1;
  runner.restart();
  runner.resume();
}

function effectsOf(run: Run): Effect[] {
  return entriesOf<Effect>(run.memo, "io").map(({ value }) => value);
}
