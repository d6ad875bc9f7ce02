/** Notes which actions meet which temporary ids, and holds back their effects. */
import { currentFrame } from "../action/ambient.js";
import { now } from "../action/clock.js";
import type { Middleware } from "../action/middleware.js";
import type { Run } from "../action/run.js";
import { DEV, warn } from "../dev.js";
import { type Tree, ensure, isObject } from "../model/tree.js";
import { idsIn, translate } from "./search.js";
import { Stage, type Temp, census } from "./temp.js";

/** What an id is to an action. Each includes the ones before it. */
export enum Tie {
  /** It is invoked again when the id turns real. So it is for the creation itself. */
  Follows = 1,
  Waits,
  Falls,
}

const ties = new WeakMap<Run, Map<Temp, Tie>>();
const starts = new WeakMap<Run, number>();
const own = new WeakMap<Run, Set<Temp>>();

export const tieOf = (run: unknown, temp: Temp): Tie | undefined => ties.get(run as Run)?.get(temp);

/** The ids that an action has made. */
export const madeBy = (run: Run): Set<Temp> => ensure(own, run, () => new Set());

/** Whether an action's effects are held back for an id. */
export const isHeld = (run: Run): boolean => !!awaitedBy(run);

function awaitedBy(run: Run): Temp | undefined {
  for (const [temp, tie] of ties.get(run) ?? [])
    if (temp.stage === Stage.Unnamed && tie >= Tie.Waits) return temp;
}

/** It stands outermost, so no timeout counts the wait. A lane's turn is taken at the start, and is kept. */
const WAIT: Middleware = {
  name: "ids",
  async effect(flight, attempt, next) {
    const run = flight as Run;
    for (let temp; !run.outcome && (temp = awaitedBy(run));) {
      const awaited = temp;
      await new Promise<void>((resume) => {
        const stop = awaited.subscribe(() => resume(stop()));
      });
    }
    for (const [temp, tie] of ties.get(run)!) {
      if (temp.stage !== Stage.Fallen || tie !== Tie.Falls) continue;
      run.fail(new Error(`${run.title} needs the id ${temp.id}, whose creation was taken back.`));
    }
    return run.outcome ? undefined : next(attempt);
  },
};

export function tie(run: Run, temp: Temp, how: Tie): void {
  if (temp.stage === Stage.Named) return;
  if (own.get(run)?.has(temp)) how = Tie.Follows;
  const known = ensure(ties, run, () => new Map<Temp, Tie>());
  if (!known.has(temp)) {
    temp.runs.add(run);
    run.on("end", () => {
      temp.runs.delete(run);
      if (temp.stage === Stage.Named) return;
      for (const { engine } of [run.places.home, ...run.places.away]) temp.visit(engine);
    });
  }
  known.set(temp, Math.max(how, known.get(temp) ?? how));
  if (how >= Tie.Waits && !run.use.includes(WAIT)) run.wrap(WAIT);
}

/** Models and props are never changed in place, so each part is searched once. */
const searched = new WeakMap<
  object,
  [edition: number, found: Map<Temp, boolean>, translated: unknown]
>();

function examine<T>(value: T): [found: Map<Temp, boolean>, translated: T] {
  let result = isObject(value) ? searched.get(value) : undefined;
  if (result?.[0] !== census.edition) {
    const found = idsIn(value);
    const holdsNamed = [...found.keys()].some(({ stage }) => stage === Stage.Named);
    result = [census.edition, found, holdsNamed ? translate(value) : value];
    if (isObject(value)) searched.set(value, result);
  }
  return [result[1], result[2] as T];
}

/** Has an action meet the ids in what it was handed. Gives that translated. */
function take<T>(run: Run | undefined, value: T): T {
  const found = [...idsIn(value).keys()];
  if (run) for (const temp of found) tie(run, temp, Tie.Falls);
  return found.some(({ stage }) => stage === Stage.Named) ? translate(value) : value;
}

/** Like `take`, for state. One row among others is no reason to fall. */
function read<T>(run: Run, value: T, most = Tie.Falls): T {
  const [found, translated] = examine(value);
  for (const [temp, isOutsideRows] of found) {
    // Its creation stands behind this action, and may be waiting for it.
    const isLater = run.props && temp.born > (starts.get(run) ?? 0);
    tie(run, temp, isLater ? Tie.Follows : Math.min(most, isOutsideRows ? Tie.Falls : Tie.Waits));
  }
  return translated;
}

export function enclose(run: Run): void {
  const { engine, identity } = run;
  const meetProps = (): Tree => (engine.props = read(run, engine.props));
  run.payload = take(run, run.payload);
  run.dispatchProps = meetProps();
  if (identity?.origin) identity.origin.props = read(run, identity.origin.props);
  run.on("start", () => {
    starts.set(run, now());
    run.props = meetProps();
  });
}

/** The arguments of a resource or a collection. */
export function meet<T>(args: T): T {
  const frame = currentFrame();
  return take(frame?.kind === "body" ? frame.run : undefined, args);
}

/** The `id` of the newest run when an id was last named. Any up to that may have an older model. */
export const lastNaming = { run: 0 };

/** An object of getters, and no proxy, so that it can be cloned. */
export function watch(model: Tree): Tree {
  const frame = currentFrame();
  if (!frame || !(census.open || frame.run.id <= lastNaming.run)) return model;
  const getters: Tree = {};
  for (const key of Object.keys(model)) {
    const get = (): unknown => {
      const { kind, run } = currentFrame() ?? { ...frame, kind: "effect" };
      if (kind !== "effect")
        return read(run, model[key], kind === "body" ? Tie.Falls : Tie.Follows);
      const [found, translated] = examine(model[key]);
      if (
        DEV &&
        [...found].some(
          ([temp, isOutsideRows]) =>
            isOutsideRows && temp.stage !== Stage.Named && !madeBy(run).has(temp),
        )
      ) {
        warn(
          "unheld-id",
          `${run.title} read a temporary id from self.model.${key} in an effect, which nothing holds back. Read it before the io.`,
        );
      }
      return translated;
    };
    Object.defineProperty(getters, key, { enumerable: true, get });
  }
  return getters;
}
