import type { Name } from "../action/name.js";
import { checkPick } from "../model/pick.js";
import { type Tree, ensure } from "../model/tree.js";
import type { Module } from "../module.js";
import { select } from "../reads/select.js";
import { engineOf, warnIfApart } from "../store/check.js";
import type { Store } from "../store/store.js";
import { HistoryRecorder } from "./recorder.js";
import { type Step, changesSomething } from "./steps.js";

export interface HistoryOptions<Key> {
  /** How many steps can be undone. 100 by default. */
  limit?: number;
  /** The keys of the model that it covers. All by default. */
  pick?: readonly Key[];
  /** Actions that make no step, as `Mount` never does. One that changes what is covered clears the steps. */
  skip?: readonly Name[];
  /** Actions whose unbroken runs are one step, for typing. */
  merge?: readonly Name[];
}

/** A view that reads `canUndo`, `canRedo`, `past` or `future` follows them. */
export interface History<Snapshot> {
  /** Goes back one step, if there is one. */
  readonly undo: () => void;
  readonly redo: () => void;
  readonly canUndo: boolean;
  readonly canRedo: boolean;
  /** The state before each step, oldest first. */
  readonly past: readonly Snapshot[];
  /** The states that `redo` leads to, the next one first. */
  readonly future: readonly Snapshot[];
  readonly clear: () => void;
  /** Stops recording, and forgets the steps. */
  readonly detach: () => void;
}

/**
 * Undo and redo, with one step for each committed action that changed something.
 * It works on the confirmed model, so actions in flight stay on top.
 *
 * @example
 * const steps = history(basket, { pick: ["items"] });
 * html`<button ?disabled=${!steps.canUndo} @click=${steps.undo}>Undo</button>`;
 */
export function history<M extends Module, Key extends keyof M["Model"] = keyof M["Model"]>(
  store: Store<M>,
  { limit = 100, pick, skip = [], merge = [] }: HistoryOptions<Key> = {},
): History<Pick<M["Model"], Key>> {
  const engine = engineOf("history", store);

  warnIfApart("history", engine);
  checkPick("history", pick);
  if (!(limit >= 0)) throw new RangeError(`history: limit is a number of steps, not ${limit}.`);

  if (![skip, merge].every(Array.isArray))
    throw new TypeError("history: skip and merge are lists of action names.");

  const options = { limit, pick, skip, merge };
  const recorder = new HistoryRecorder(store as unknown as Store, engine.timeline, options);
  const lists = new WeakMap<Step[], Tree[]>();
  const statesOf = (steps: Step[]): never =>
    ensure(lists, steps, () => steps.filter(changesSomething).map(({ state }) => state())) as never;

  return {
    undo: () => recorder.move("back"),
    redo: () => recorder.move("forward"),
    get canUndo() {
      return select(recorder, ({ past }) => past.some(changesSomething));
    },
    get canRedo() {
      return select(recorder, ({ future }) => future.length > 0);
    },
    get past() {
      return select(recorder, ({ past }) => statesOf(past));
    },
    get future() {
      return select(recorder, ({ future }) => statesOf(future));
    },
    clear: () => recorder.clear(),
    detach: () => recorder.detach(),
  };
}
