import { ambient } from "../action/ambient.js";
import { now } from "../action/clock.js";
import type { MadeId } from "../action/identity.js";
import type { Run } from "../action/run.js";
import { equal } from "../model/share.js";
import { fall } from "./fall.js";
import { Tie, madeBy, tie } from "./meet.js";
import { name } from "./name.js";
import { translate } from "./search.js";
import { type Id, Stage, Temp, adopt, makeId, realOf } from "./temp.js";

/** The ids of a repeated dispatch that its handler has not asked for yet. */
const unclaimed = new WeakMap<Run, MadeId[]>();

function answerFor(run: Run, temp: Temp): void {
  const made = madeBy(run);
  if (!made.size) {
    run.on("finish", () => {
      if (![...made].some(({ stage }) => stage !== Stage.Named)) return;
      run.fail(
        new Error(
          `${run.title} ended without identifying its tempId(). Yield identify(id, realId) once the server has answered.`,
        ),
      );
    });
    run.on("leave", () => fall(made, run));
  }
  made.add(temp);
  tie(run, temp, Tie.Follows);
}

/** A repeated creation answers for its ids from its dispatch on, since those that need them come next. */
export function revive(run: Run): void {
  const ids = run.identity?.ids;
  if (!ids) return;
  unclaimed.set(run, [...ids]);
  for (const [, id, real] of ids) {
    const temp = adopt(id);
    if (real !== undefined) name(temp, real);
    else if (temp.stage === Stage.Fallen) temp.become(Stage.Unnamed);
    answerFor(run, temp);
  }
}

/** The id that the running generator has under this key. */
export function idFor(taskId: unknown, isNumber: boolean, key: unknown = null): Id {
  const run = ambient?.kind === "body" && ambient.run;
  if (!run || !run.runner) {
    throw new Error(
      "tempId() belongs in the body of a generator handler, which is invoked again with the real id. Write *name(payload, task) { … }, and call it outside recipes and effects.",
    );
  }
  if (taskId !== run.id) throw new TypeError(`${run.title}: pass tempId() the handler's task.`);

  const make = (): Id => {
    const earlier = unclaimed.get(run) ?? [];
    const index = earlier.findIndex(([other]) => equal(translate(other), key));
    if (index >= 0) return earlier.splice(index, 1)[0]![1];
    const temp = Object.assign(new Temp(makeId(isNumber)), { born: now() });
    const identity = (run.identity ??= {});
    identity.ids = [...(identity.ids ?? []), [key, temp.id]];
    answerFor(run, temp);
    run.keeper?.changed();
    return temp.id;
  };
  const id = run.memo.recall("id", key ?? "", make);
  return (run.identity!.ids!.find((made) => made[1] === id)?.[2] ?? realOf(id)) as Id;
}
