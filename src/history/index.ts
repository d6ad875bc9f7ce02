import { checkPick, picked, withKeys } from "../model/pick.js";
import { equal } from "../model/share.js";
import type { Tree } from "../model/tree.js";
import type { Module } from "../module.js";
import { isCommit } from "../store/activity.js";
import { checkStore } from "../store/check.js";
import { listen } from "../store/state.js";
import type { Store } from "../store/store.js";
import { select } from "../view/select.js";

export interface HistoryOptions<Key> {
  /** How many steps can be undone. 100 by default. */
  limit?: number;
  /** The keys of the model that it covers. All by default. */
  pick?: readonly Key[];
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
  { limit = 100, pick }: HistoryOptions<Key> = {},
): History<Pick<M["Model"], Key>> {
  checkStore("history", store);
  checkPick("history", pick);
  if (!(limit >= 0)) throw new RangeError(`history: limit is a number of steps, not ${limit}.`);

  const read = (): Tree => picked(store.confirmed, pick);
  const listeners = new Set<() => void>();
  let present = read();
  let steps = { past: [] as Tree[], future: [] as Tree[] };
  const source = { getState: () => steps, subscribe: (fn: () => void) => listen(listeners, fn) };

  const setSteps = (past: Tree[], future: Tree[]): void => {
    steps = { past: past.slice(Math.max(0, past.length - limit)), future };
    for (const listener of [...listeners]) listener();
  };
  const clear = (): void => setSteps([], []);

  const goTo = (target: Tree, past: Tree[], future: Tree[]): void => {
    const keys = Object.keys({ ...present, ...target });
    present = target;
    setSteps(past, future);
    store.restore(withKeys(store.confirmed, target, keys));
  };

  const stop = store.observe((activity) => {
    const replaced = activity.type === "restore" || activity.type === "reset";
    if (!replaced && !isCommit(activity)) return;
    const previous = present;
    present = read();
    const keys = Object.keys({ ...previous, ...present });
    const changed = keys.some((key) => !equal(previous[key], present[key]));
    // The steps lead back from a state that is gone, so undoing one would erase the new state.
    if (activity.type === "reset" || (replaced && changed)) clear();
    else if (changed) setSteps([...steps.past, previous], []);
  });

  return {
    undo() {
      const { past, future } = steps;
      if (past.length) goTo(past.at(-1)!, past.slice(0, -1), [present, ...future]);
    },
    redo() {
      const { past, future } = steps;
      if (future.length) goTo(future[0]!, [...past, present], future.slice(1));
    },
    get canUndo() {
      return select(source, ({ past }) => past.length > 0);
    },
    get canRedo() {
      return select(source, ({ future }) => future.length > 0);
    },
    get past() {
      return select(source, ({ past }) => past) as never;
    },
    get future() {
      return select(source, ({ future }) => future) as never;
    },
    clear,
    detach() {
      stop();
      clear();
    },
  };
}
