import { unmarked } from "../model/line.js";
import { equal } from "../model/share.js";
import type { Timeline } from "../model/timeline.js";
import type { Tree } from "../model/tree.js";
import { Replay, Turn } from "../model/turn.js";

/** A state that is worked out when it is first asked for. */
export type Lazy = () => Tree;

export function lazy(make: () => Tree): Lazy {
  let state: Tree | undefined;
  let maker: typeof make | undefined = make;
  return () => (maker && ([state, maker] = [maker(), undefined]), state!);
}

/** The state on the far side of a step, and the turns of the timeline that made the step. */
export interface Step {
  readonly state: Lazy;
  readonly turns: Turn[];
  /** The state on its near side, where it is not known yet whether it has changed anything. */
  readonly result?: Lazy;
}

export const areSame = (a: Tree, b: Tree): boolean =>
  Object.keys({ ...a, ...b }).every((key) => equal(a[key], b[key]));

export const isReal = ({ state, result }: Step): boolean => !result || !areSame(state(), result());

/** With this many finished turns right behind it, a turn has finished late. */
const MANY = 32;

export function isLate(turn: Turn): boolean {
  let behind = turn.next;
  for (let count = 0; count < MANY; count++, behind = behind.next)
    if (!behind || behind.live) return false;
  return true;
}

/**
 * The confirmed model after each of a series of late turns. Each would take a replay of all that have
 * finished behind it, so this keeps the turns, and replays them for a state that someone asks for.
 */
export class Backlog {
  readonly #base: Tree;
  readonly #turns: [place: Turn, copy: Turn][] = [];

  /** It starts with all that have finished. */
  constructor(private readonly timeline: Timeline) {
    this.#base = timeline.line.base!;
    for (let turn = timeline.line.first; turn; turn = turn.next) if (!turn.live) this.add(turn);
  }

  /** The line empties a turn when it lets go of it. */
  add(turn: Turn): void {
    const { action, mutations, pinned, undone } = turn;
    const copy = new Turn(0, action, unmarked(this.#base));
    this.#turns.push([turn, Object.assign(copy, { live: false, mutations, pinned, undone })]);
  }

  /** Gives what the turns so far add up to. */
  sum(): () => Tree {
    const { length } = this.#turns;
    return () => {
      let state = unmarked(this.#base);
      for (const [, turn] of this.#turns.slice(0, length).sort(([a], [b]) => a.order - b.order)) {
        try {
          state = turn.run(state, turn.mutations, { ...this.timeline.meta }, Replay.TakeBack);
        } catch {
          // It builds on an action that was in flight.
        }
      }
      return state.model;
    };
  }
}
