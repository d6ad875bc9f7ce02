/** What becomes of the actions that met an id, when its creation is taken back. */
import { outside } from "../action/ambient.js";
import { isLifecycle } from "../action/name.js";
import { Reason } from "../action/outcome.js";
import type { Run } from "../action/run.js";
import { atOnce } from "../action/seams.js";
import { retryOf } from "../store/repeat.js";
import { Tie, madeBy, tieOf } from "./meet.js";
import { rehearse } from "./rehearse.js";
import { withoutFallen } from "./search.js";
import { Stage, type Temp } from "./temp.js";

/** For each action that was orphaned, the creation that began it. */
export const fellWith = new WeakMap<Run, Run>();

/** With no `creation`, the ids were another page's. */
export function fall(ids: Iterable<Temp>, creation?: Run): void {
  const isUnnamed = (temp: Temp): boolean => temp.stage === Stage.Unnamed;
  const temps = new Set([...ids].filter(isUnnamed));
  if (!temps.size) return;
  const [orphans, others] = [new Set<Run>(), new Set<Run>()];
  for (const temp of temps) {
    temp.become(Stage.Fallen);
    for (const run of temp.runs) {
      if (run.outcome) continue;
      if (tieOf(run, temp) === Tie.Waits) others.add(run);
      if (tieOf(run, temp) !== Tie.Falls) continue;
      orphans.add(run);
      for (const next of madeBy(run)) if (isUnnamed(next)) temps.add(next);
    }
  }

  const inOrder = [...orphans].sort((a, b) => a.id - b.id);
  outside(() =>
    atOnce(() => {
      // Newest first, so that no recipe is replayed without the row that it is for.
      for (const run of inOrder.toReversed()) {
        if (creation) fellWith.set(run, creation);
        run.abort(Reason.Orphaned);
      }
      creation?.places.leave();
      for (const run of others) if (!run.outcome) goOnWithout(run);
      for (const temp of temps) temp.notify();
      // Its fault comes next, and then all hear of this together.
      if (creation)
        creation.fallen = inOrder
          .filter(({ name }) => !isLifecycle(name))
          .map((run) => [
            run.payload === undefined ? [run.name] : [run.name, run.payload],
            retryOf(run),
          ]);
    }),
  );
}

/** It has read a list that had the row. What it sends must be made from the list without. */
function goOnWithout(run: Run): void {
  const { engine, places } = run;
  engine.props = withoutFallen(engine.props);
  run.props &&= withoutFallen(run.props);
  run.dispatchProps = withoutFallen(run.dispatchProps);
  for (const place of [places.home, ...places.away]) if (place.turn) place.model = place.beneath;
  if (run.runner) rehearse(run).perform();
}
