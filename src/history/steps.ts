import { unmarked } from "../model/apply.js";
import { equal } from "../model/share.js";
import type { Timeline } from "../model/timeline.js";
import type { Tree } from "../model/tree.js";
import { Replay, Turn } from "../model/turn.js";

/** A state that is worked out when it is first asked for. */
export type Lazy = () => Tree;

export function lazy(make: () => Tree): Lazy {
  let state: Tree | undefined;
  let maker: typeof make | undefined = make;
  return () => {
    state ??= maker!();
    // Let go of all that the function holds.
    maker = undefined;
    return state;
  };
}

/**
 * One step of the history: the state that undoing or redoing it leads to, and the turns that made
 * it.
 */
export interface Step {
  readonly state: Lazy;
  readonly turns: Turn[];
  /**
   * The state after the step. It is set while it is not known whether the step has changed
   * anything.
   */
  readonly result?: Lazy;
}

export const areSame = (a: Tree, b: Tree): boolean =>
  Object.keys({ ...a, ...b }).every((key) => equal(a[key], b[key]));

export const changesSomething = ({ state, result }: Step): boolean =>
  !result || !areSame(state(), result());

/** A turn has finished late if this many finished turns come right after it. */
const MANY = 32;

export function isLate(turn: Turn): boolean {
  let behind = turn.next;
  for (let count = 0; count < MANY; count++) {
    if (!behind || behind.live) return false;
    behind = behind.next;
  }
  return true;
}

/**
 * The confirmed model after each of a series of turns that finish late. Working each out would
 * replay all the later turns, so this keeps the turns and replays them only when a state is asked
 * for.
 */
export class LazySnapshots {
  readonly #base: Tree;
  readonly #turns: { original: Turn; copy: Turn }[] = [];

  /** Starts with all the turns that have finished so far. */
  constructor(private readonly timeline: Timeline) {
    this.#base = timeline.line.base!;
    for (let turn = timeline.line.first; turn; turn = turn.next) if (!turn.live) this.add(turn);
  }

  /** Keeps a copy, since the timeline empties a turn when it forgets it. */
  add(turn: Turn): void {
    const { action, mutations, pinned, undone } = turn;
    const copy = new Turn(0, action, unmarked(this.#base));
    Object.assign(copy, { live: false, mutations, pinned, undone });
    this.#turns.push({ original: turn, copy });
  }

  /** Returns a function that gives the result of the turns added so far. */
  sum(): () => Tree {
    const { length } = this.#turns;
    return () => {
      let state = unmarked(this.#base);
      const turns = this.#turns.slice(0, length);
      turns.sort((a, b) => a.original.order - b.original.order);
      for (const { copy: turn } of turns) {
        try {
          state = turn.run(state, turn.mutations, { ...this.timeline.meta }, Replay.TakeBack);
        } catch {
          // This turn builds on an action that was still in flight.
        }
      }
      return state.model;
    };
  }
}
