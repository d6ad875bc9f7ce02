/** Makes all be as if the real id had been there from the start. */
import { outside } from "../action/ambient.js";
import type { Venue } from "../action/engine.js";
import type { Effect } from "../action/generator.js";
import { slotsOf } from "../action/memo.js";
import { type Run, newestRun } from "../action/run.js";
import { atOnce } from "../action/seams.js";
import type { Mutation } from "../model/mutation.js";
import { ensure } from "../model/tree.js";
import type { Turn } from "../model/turn.js";
import { holders } from "../store/holders.js";
import { lastNaming, madeBy, tieOf } from "./meet.js";
import { type Rehearsal, rehearse } from "./rehearse.js";
import { rekey, translate } from "./search.js";
import { Stage, type Temp } from "./temp.js";

/** The generator that is yielding `identify` just now, and how to know that step in its next invocation. */
export interface Cue {
  readonly run: Run;
  isCue(mutation: Mutation): boolean;
}

/**
 * Each action that met the id is invoked again, and its new mutations are put in its turns. Only
 * then does each line change its base and fold, once. One action at a time would break the later
 * ones, whose recipes still look for the old id.
 */
export function name(temp: Temp, real: unknown, cue?: Cue): void {
  if (temp.stage === Stage.Named) return;
  outside(() =>
    atOnce(() => {
      const venues = new Set([...temp.venues, ...holders()]);
      for (const { places } of temp.runs)
        for (const { engine } of [places.home, ...places.away]) venues.add(engine);
      const finished = finishedTurns(venues, temp);
      const runs = [...new Set([...temp.runs, ...finished.keys()])].sort((a, b) => a.id - b.id);

      temp.real = real;
      temp.become(Stage.Named);
      lastNaming.run = newestRun;
      for (const run of runs) translateRun(run, temp);
      // A plain handler that is running now has nothing in line yet.
      const rehearsals = runs
        .filter((run) => run.call && (run.runner || run.outcome))
        .map((run) => rehearse(run, run === cue?.run ? cue.isCue : undefined));
      const recasts = rehearsals.map((one) => recast(one, finished.get(one.run)));
      for (const apply of recasts) apply();

      for (const { timeline } of venues)
        timeline.startFrom(translate(timeline.line.base ?? timeline.state.model));
      for (const venue of venues)
        venue.observe({ type: "identify", tempId: temp.id, realId: real });
      for (const run of runs) if (!run.outcome) run.keeper?.changed();
      for (const { perform } of rehearsals) perform();
      for (const venue of venues) venue.flush();
      temp.notify();
    }),
  );
}

/** The turns of actions that met the id, which have finished behind one in flight. */
function finishedTurns(venues: Set<Venue>, temp: Temp): Map<Run, Map<Venue, Turn[]>> {
  const found = new Map<Run, Map<Venue, Turn[]>>();
  for (const venue of venues) {
    for (let turn = venue.timeline.line.first; turn; turn = turn.next) {
      if (turn.live || !turn.mutations.length || !tieOf(turn.action, temp)) continue;
      const turns = ensure(found, turn.action as Run, () => new Map<Venue, Turn[]>());
      ensure(turns, venue, () => []).push(turn);
    }
  }
  return found;
}

/** The props are each store's, and most often one object for all its actions. */
const translated = new WeakMap<object, [Temp, object]>();

function translateRun(run: Run, temp: Temp): void {
  const { engine, identity, memo, places } = run;
  const props = <T extends object>(old: T): T => {
    if (translated.get(old)?.[0] !== temp) translated.set(old, [temp, translate(old)]);
    return translated.get(old)![1] as T;
  };
  run.payload = translate(run.payload);
  run.props &&= props(run.props);
  run.dispatchProps = props(run.dispatchProps);
  engine.props = props(engine.props);
  if (identity?.origin) identity.origin.props = props(identity.origin.props);

  for (const keys of memo.groups.values()) rekey(keys);
  for (const slot of slotsOf(memo, "once")) slot.value = translate(slot.value);
  for (const { value: effect } of slotsOf<Effect>(memo, "io"))
    effect.value = translate(effect.value);

  if (!madeBy(run).has(temp)) return;
  identity!.ids = identity!.ids!.map((made) =>
    made[1] === temp.id ? [made[0], temp.id, temp.real] : made,
  );
  // Its progress is a recipe for the old id.
  for (const { turn } of [places.home, ...places.away]) if (turn) turn.shown = undefined;
}

/** Sorts a rehearsal's mutations by turn. Sorting may replay a line, so they are put in later, all together. */
function recast({ run, parts }: Rehearsal, finished?: Map<Venue, Turn[]>): () => void {
  const { places } = run;
  const shares = parts.map((part) => places.share(part));
  return () => {
    if (!shares.length) return;
    const live = run.outcome ? undefined : shares.pop()!;
    for (const place of [places.home, ...places.away]) {
      if (place.turn) place.turn.mutations = live?.get(place) ?? [];
      // The oldest parts have left the line.
      const committed = shares.flatMap((share) => (share.has(place) ? [share.get(place)!] : []));
      for (const turn of finished?.get(place.engine)?.toReversed() ?? [])
        turn.mutations = committed.pop() ?? [];
      if (run.outcome) place.engine.release(run);
    }
  };
}
