/**
 * Replaces a temporary id with the real one, as if the real one had been there from the start.
 *
 * Say `add` made the id T, `rename(T)` is waiting behind it, and the server answers with 7.
 *
 *   1. What the actions remember is translated, so the payload of `rename` is now 7.
 *   2. Both handlers are invoked again in a dry run. `add` now yields "push row 7", and `rename`
 *      yields "set the title of row 7". These mutations replace the old ones in their turns.
 *   3. Only then does each timeline translate its base and replay, once.
 *   4. The new invocations take over, and `rename` sends its request.
 *
 * Replaying after each action would break `rename`: its old recipe would look for row T among rows
 * that have only 7. The swap goes one way only, since a temporary id is unique and a real one is not.
 */
import {
  type Mutation,
  type MutationTarget,
  type Run,
  type Tree,
  type Turn,
  baseOf,
  batch,
  dryRun,
  ensure,
  newestRun,
  outside,
  prepareTurns,
  restoredStores,
  rewriteProps,
  rewriteValues,
} from "../extension.js";
import { dependenceOf, idsOfRun } from "./dependencies.js";
import { type TempId, isIdentified, registry } from "./registry.js";
import { translate, translateKeys } from "./search.js";

/** The generator that is yielding the `identify` which causes a swap. */
export interface Yielder {
  readonly run: Run;
  /** Recognises that same `yield` in the generator's next invocation. */
  isSameYield(mutation: Mutation): boolean;
}

type TurnsByTarget = Map<MutationTarget, Turn[]>;

export function swapId(temp: TempId, realId: unknown, yielder?: Yielder): void {
  if (!isIdentified(temp)) outside(() => batch(() => swap(temp, realId, yielder)));
}

function swap(temp: TempId, realId: unknown, yielder?: Yielder): void {
  const targets = new Set([...temp.targets, ...restoredStores()]);
  for (const run of temp.runs) for (const place of run.places.all) targets.add(place.engine);
  const finishedTurns = findFinishedTurns(targets, temp);
  const runs = [...new Set([...temp.runs, ...finishedTurns.keys()])].sort((a, b) => a.id - b.id);

  temp.realId = realId;
  temp.setStatus("identified");
  registry.lastRunBeforeSwap = newestRun;
  // Most often all the actions of a store share one props object.
  const translatedProps = new Map<Tree, Tree>();
  for (const run of runs) {
    rewriteProps(run, (props) => ensure(translatedProps, props, () => translate(props)));
    rewriteValues(run, translate, translateKeys);
    if (idsOfRun(run).created.has(temp)) recordRealId(run, temp);
  }

  // A plain handler that is running right now has no mutations in a timeline yet.
  const dryRuns = runs
    .filter((run) => run.call && (run.runner || run.outcome))
    .map((run) => dryRun(run, run === yielder?.run ? yielder.isSameYield : undefined));
  const turnFillers = dryRuns.map((one) => prepareTurns(one, finishedTurns.get(one.run)));
  for (const fillTurns of turnFillers) fillTurns();

  for (const { timeline } of targets) timeline.startFrom(translate(baseOf(timeline)));
  for (const target of targets) target.observe({ type: "identify", tempId: temp.id, realId });
  for (const run of runs) if (!run.outcome) run.keeper?.idsChanged();

  for (const { takeOver } of dryRuns) takeOver();
  for (const target of targets) target.flush();
  temp.notify();
}

/** The turns of actions that depend on the id, and have finished behind an action in flight. */
function findFinishedTurns(targets: Set<MutationTarget>, temp: TempId): Map<Run, TurnsByTarget> {
  const found = new Map<Run, TurnsByTarget>();
  for (const target of targets) {
    for (let turn = target.timeline.line.first; turn; turn = turn.next) {
      if (turn.live || !turn.mutations.length || !dependenceOf(turn.action, temp)) continue;
      const turns = ensure(found, turn.action as Run, (): TurnsByTarget => new Map());
      ensure(turns, target, () => []).push(turn);
    }
  }
  return found;
}

function recordRealId(creation: Run, { id, realId }: TempId): void {
  const identity = creation.identity!;
  identity.createdIds = identity.createdIds!.map((created) =>
    created.tempId === id ? { ...created, realId } : created,
  );
  // The progress from `task.show` is a recipe for the temporary id.
  for (const { turn } of creation.places.all) if (turn) turn.shown = undefined;
}
