/** Which actions depend on which temporary ids, and the middleware that holds their effects back. */
import { type CreatedId, type Middleware, type Run, ensure } from "../extension.js";
import { type TempId, isIdentified } from "./registry.js";
import { noteKeysWithIds } from "./search.js";

/** How strongly an action depends on an id. Each level includes the ones before it. */
export enum Dependence {
  /** The handler is invoked again when the id turns real. The creation itself is at this level. */
  Follows = 1,
  /** The action's effects wait for the real id. */
  Waits,
  /** The action is rolled back if the creation is. */
  Needs,
}

/** All that `ids/` knows of one run. */
class RunIds {
  readonly dependencies = new Map<TempId, Dependence>();
  readonly created = new Set<TempId>();
  /** For a repeated dispatch: the ids of the first one that the handler has not asked for yet. */
  unclaimed: CreatedId[] = [];
  /** When the handler was first invoked. */
  startedAt = 0;
  /** The creation that this action was rolled back with. */
  rolledBackWith?: Run;
}

const records = new WeakMap<Run, RunIds>();

export const idsOfRun = (run: Run): RunIds => ensure(records, run, () => new RunIds());

export function dependenceOf(run: unknown, temp: TempId): Dependence | undefined {
  return records.get(run as Run)?.dependencies.get(temp);
}

/** The first id that an action's effects are waiting for. */
export function awaitedId(run: Run): TempId | undefined {
  for (const [temp, dependence] of idsOfRun(run).dependencies) {
    if (temp.status === "pending" && dependence >= Dependence.Waits) return temp;
  }
}

/** Calls `listener` at the next change of an id's status, and then no more. */
export function onNextStatus(temp: TempId, listener: () => void): void {
  const unsubscribe = temp.subscribe(() => {
    unsubscribe();
    listener();
  });
}

/** This stands outermost, so no timeout counts the wait. The action keeps its turn in a queue. */
const WAIT_FOR_IDS: Middleware = {
  name: "ids",
  async effect(flight, attempt, next) {
    const run = flight as Run;
    while (!run.outcome) {
      const temp = awaitedId(run);
      if (!temp) break;
      await new Promise<void>((resume) => onNextStatus(temp, resume));
    }
    for (const [temp, dependence] of idsOfRun(run).dependencies) {
      if (temp.status !== "failed" || dependence !== Dependence.Needs) continue;
      run.fail(new Error(`${run.title} needs a row whose creation was taken back.`));
    }
    return run.outcome ? undefined : next(attempt);
  },
};

export function dependOn(run: Run, temp: TempId, wanted: Dependence): void {
  if (isIdentified(temp)) return;
  const { dependencies, created } = idsOfRun(run);
  const dependence = created.has(temp) ? Dependence.Follows : wanted;
  if (!dependencies.has(temp)) {
    temp.runs.add(run);
    run.on("end", () => {
      temp.runs.delete(run);
      if (isIdentified(temp)) return;
      for (const { engine } of run.places.all) {
        temp.addTarget(engine);
        // An action that finishes without waiting, such as opening a dialog, may leave the id behind.
        if (run.outcome!.status === "done") noteKeysWithIds(engine.timeline.confirmed);
      }
    });
  }
  dependencies.set(temp, Math.max(dependence, dependencies.get(temp) ?? dependence));
  if (dependence >= Dependence.Waits && !run.use.includes(WAIT_FOR_IDS)) run.wrap(WAIT_FOR_IDS);
}
