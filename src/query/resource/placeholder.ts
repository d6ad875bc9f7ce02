import { seams } from "../../action/seams.js";
import { type Snapshot, apply } from "../../model/apply.js";
import { unmarked } from "../../model/line.js";
import { Mutation } from "../../model/mutation.js";
import { share } from "../../model/share.js";
import { ensure } from "../../model/tree.js";
import type { Change } from "../overlap/trial.js";
import type { Target } from "../served.js";
import type { Slot } from "./slot.js";

/** What `placeholderData` gives, where the view had read `previous` before. */
export function placeholderOf({ options }: Target, previous?: Slot): unknown {
  const given = options.placeholderData;
  if (typeof given !== "function") return given;
  return given(previous?.data, previous?.data === undefined ? undefined : previous.query);
}

interface Shown {
  /** All that it was made from. */
  inputs: unknown[];
  given?: unknown;
  snapshot?: Snapshot;
}

const FINISHED = { live: false, order: 0 };
const shown = new WeakMap<Slot, WeakMap<object, Shown>>();

/** A view's placeholder with the entry's edits on top. It is the same object until one of those changes. */
export function withEdits(
  slot: Slot,
  target: Target,
  previous: Slot | undefined,
  view: object,
): Snapshot {
  const { edits, keep } = slot;
  const views = ensure(shown, slot, () => new WeakMap<object, Shown>());
  const last = ensure(views, view, (): Shown => ({ inputs: [] }));
  if (last.inputs[0] !== target.options.placeholderData || last.inputs[1] !== previous?.data) {
    // One that is written inline is another object at each call.
    last.given = share(last.given, placeholderOf(target, previous));
  }
  const base = last.given;
  const steps = edits.all.flatMap(({ run, past }) => {
    const turn = run && edits.turnOf(run);
    const stands = run && (run.outcome?.status ?? "done") === "done";
    return stands ? [run, past.length, ...(turn?.mutations ?? [])] : [];
  });
  const inputs = [target.options.placeholderData, previous?.data, base, ...steps];
  const isSame =
    inputs.length === last.inputs.length &&
    inputs.every((input, i) => i < 2 || input === last.inputs[i]);
  last.inputs = inputs;
  if (isSame) return last.snapshot!;

  const { hash } = target;
  let state = unmarked({ [hash]: base });
  for (const { run, past } of edits.all) {
    if (!run || (run.outcome && run.outcome.status !== "done")) continue;
    const make = (change: Change, turn = FINISHED): void => {
      const mutation = new Mutation((draft) => change(draft, hash));
      try {
        state = run.inRecipe(() => apply(state, mutation, turn, { ...keep.timeline.meta }));
      } catch {
        // It is for a row that the placeholder lacks.
      }
    };
    for (const change of past) make(change);
    if (past.length && seams.ids) state = { ...state, model: seams.ids.translate(state.model) };
    const turn = edits.turnOf(run);
    for (const change of edits.changesIn(turn?.mutations ?? [])) make(change, turn);
  }
  return (last.snapshot = { ...state, model: share(last.snapshot?.model, state.model)! });
}
