import { isCommit } from "../action/activity.js";
import { callEach, listen } from "../action/ambient.js";
import { Lifecycle, type Name, nameOfKey } from "../action/name.js";
import { seams } from "../action/seams.js";
import type { Turn } from "../model/turn.js";
import { checkPick, picked, withKeys } from "../model/pick.js";
import { type Tree, ensure } from "../model/tree.js";
import type { Module } from "../module.js";
import { select } from "../reads/select.js";
import { engineOf, warnIfApart } from "../store/check.js";
import type { Store } from "../store/store.js";
import { Backlog, type Lazy, type Step, areSame, isLate, isReal, lazy } from "./steps.js";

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
  const { timeline } = engine;
  warnIfApart("history", engine);
  checkPick("history", pick);
  if (!(limit >= 0)) throw new RangeError(`history: limit is a number of steps, not ${limit}.`);

  if (![skip, merge].every(Array.isArray))
    throw new TypeError("history: skip and merge are lists of action names.");

  const known =
    (state: Tree): Lazy =>
    () =>
      state;
  const read = (): Lazy => known(picked(store.confirmed, pick));
  const listeners = new Set<() => void>();
  let present = read();
  let [past, future]: [Step[], Step[]] = [[], []];
  let steps = { past, future };
  const lists = new WeakMap<Step[], Tree[]>();
  const statesOf = (list: Step[]): never =>
    ensure(lists, list, () => list.filter(isReal).map(({ state }) => state())) as never;
  let backlog: Backlog | undefined;
  /** The action that made the last step, while nothing has come after it. */
  let last: Name | undefined;
  const source = { getState: () => steps, subscribe: (fn: () => void) => listen(listeners, fn) };

  const setSteps = (before: Step[], after: Step[], by?: Name): void => {
    [past, future, last] = [before.slice(Math.max(0, before.length - limit)), after, by];
    steps = { past, future };
    callEach(listeners, undefined);
  };
  const clear = (): void => setSteps([], []);

  /** A step that is still in line is switched off or on where it is, so that no other moves. */
  const cross = (back: boolean): void => {
    const index = past.findLastIndex(isReal);
    const { state, turns } = (back ? past[index] : future[0]) ?? {};
    if (!state || !turns) return;
    const keys = Object.keys({ ...present(), ...state() });
    const model = withKeys(store.confirmed, state(), keys);
    const step = { state: present, turns };
    present = state;
    if (back) setSteps(past.slice(0, index), [step, ...future]);
    else setSteps([...past, step], future.slice(1));
    timeline.undo(turns, back ? keys : undefined);
    store.restore(model);
  };

  const finished: Turn[] = [];
  const release = listen((timeline.keepers ??= new Set()), (turn) => {
    finished.push(turn);
    if (!isLate(turn)) backlog = undefined;
    else if (backlog) backlog.add(turn);
    else backlog = new Backlog(timeline);
  });
  const stop = store.observe((activity) => {
    const { type } = activity;
    if (type === "identify" || type === "restore" || type === "reset") backlog = undefined;
    if (type === "identify") {
      const translate = ({ state, turns }: Step): Step => ({
        state: known(seams.ids!.translate(state())),
        turns,
      });
      past = past.filter(isReal);
      present = read();
      return setSteps(past.map(translate), future.map(translate), last);
    }
    const turns = type === "end" || type === "commit" ? finished.splice(0) : [];
    if (type !== "restore" && type !== "reset" && !isCommit(activity)) return;
    const name = "action" in activity ? nameOfKey(activity.action[0]) : undefined;
    const isIn = (names: readonly Name[]): boolean => names.some((one) => nameOfKey(one) === name);
    const isStep = name !== undefined && name !== Lifecycle.Mount && !isIn(skip);
    // Whether it has changed anything can wait, unless that decides the fate of other steps.
    const sum = isStep && !isIn(merge) && !future.length && backlog?.sum();
    const state = present;
    present = sum ? lazy(() => picked(sum(), pick)) : read();
    if (!sum && type !== "reset" && areSame(state(), present())) return;

    // The steps lead back from a state that is gone, so undoing one would erase the new state.
    if (!isStep) clear();
    else if (name === last && isIn(merge)) past.at(-1)?.turns.push(...turns);
    else setSteps([...past, { state, turns, result: sum ? present : undefined }], [], name);
  });

  return {
    undo: () => cross(true),
    redo: () => cross(false),
    get canUndo() {
      return select(source, ({ past }) => past.some(isReal));
    },
    get canRedo() {
      return select(source, ({ future }) => future.length > 0);
    },
    get past() {
      return select(source, ({ past }) => statesOf(past));
    },
    get future() {
      return select(source, ({ future }) => statesOf(future));
    },
    clear,
    detach() {
      stop();
      release();
      clear();
    },
  };
}
