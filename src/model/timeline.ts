import { DEV, warn } from "../dev.js";
import { type Snapshot, unmarked } from "./apply.js";
import type { Swap } from "./draft/footprint.js";
import { NO_MARKS, addMarks, listMarks, sameMarks } from "./marks/marks.js";
import { Boundary, type Meta, type Mutation } from "./mutation.js";
import { withKeys } from "./pick.js";
import { equal, share } from "./share.js";
import { swapsBetween } from "./swaps.js";
import type { Tree } from "./tree.js";
import { TurnList } from "./turn-list.js";
import { Replay, Turn } from "./turn.js";

/** How far back finished turns are kept for `keepers`. */
const MAX_KEPT_TURNS = 1000;

/**
 * Keeps Marea's one invariant: the model is the initial model with every action that has not been
 * rolled back applied to it, in order.
 *
 * Each action holds a turn. When a turn changes, the turns after it are replayed. Finished turns at
 * the front are forgotten.
 *
 * Other copies of Marea reach this class through a store, so its public members keep their names.
 */
export class Timeline {
  state: Snapshot;
  readonly meta: Meta = { boundary: Boundary.Default };
  /**
   * Listeners for each turn that finishes, which may `undo` it later. While there are any, finished
   * turns are kept until nothing is in flight.
   */
  keepers?: Set<(turn: Turn) => void>;

  /** Called with each turn that finishes, while the turn still has its mutations. */
  onFinish?: (turn: Turn) => void;

  readonly line = new TurnList();
  #opened = 0;
  #inFlight = 0;
  #sweepAt = 0;

  constructor(model: Tree) {
    this.state = unmarked(model);
  }

  /** Adds a turn at the end, or in front of `next`. */
  open(action?: Turn["action"], next?: Turn): Turn {
    const { line } = this;
    this.#opened++;
    const turn = new Turn(next?.order ?? this.#opened, action, next?.before ?? this.state);
    line.insert(turn, next);
    this.#inFlight++;
    if (DEV && turn.order - line.first!.order === 10_001) {
      const title = line.first!.action?.title;
      warn("held-back", `${title} holds back over 10,000 actions. Let it end or commit().`);
    }
    return turn;
  }

  /** Replaces a turn's mutations. If one throws, the turn is removed and this throws too. */
  set(turn: Turn, mutations: Mutation[], final?: boolean): void {
    const old = turn.mutations;
    const grown = old.every((mutation, i) => mutation === mutations[i]);
    turn.mutations = mutations;
    if (grown) this.#write(turn, turn.middle!, mutations.slice(old.length), final);
    else this.#write(turn, turn.before!, mutations, final);
  }

  /** Like `set`, for one more mutation or none. */
  add(turn: Turn, mutation: Mutation | undefined, final?: boolean): void {
    if (mutation) turn.mutations.push(mutation);
    this.#write(turn, turn.middle!, mutation ? [mutation] : [], final);
  }

  /** Rolls back all that a turn did. */
  remove(turn: Turn): void {
    const { before, after, next } = turn;
    if (!before) return;
    this.#drop(turn);
    if (after !== before) this.#replayFrom(next, before, before.model, { why: Replay.TakeBack });
    if (after?.added !== before.added) this.#publish(this.state);
    this.#forgetFinished();
  }

  /** The model without the actions in flight. */
  get confirmed(): Tree {
    return this.line.first ? this.line.confirmed(this.meta) : this.state.model;
  }

  /**
   * Makes finished turns leave `keys` alone. With no keys, they apply in full again. Call `restore`
   * next.
   */
  undo(turns: readonly Turn[], keys?: readonly string[]): void {
    for (const turn of turns) turn.undone = keys;
    this.line.recount();
  }

  /** Makes `model` the confirmed model. The actions in flight stay, on top of it. */
  restore(model: Tree): void {
    this.startFrom(this.line.first ? this.#rebase(model) : model);
  }

  /** Replays all the turns, finished ones too, on another base. */
  startFrom(base: Tree): void {
    const { line } = this;
    if (line.first) line.base = base;
    line.recount();
    this.#replayFrom(line.first, unmarked(base), base, { toTheEnd: true });
    this.#forgetFinished();
  }

  /**
   * Finds a base on which the finished turns add up to `model`. They keep their positions where
   * possible, so that an earlier action's late answer still cannot overwrite them.
   */
  #rebase(model: Tree): Tree {
    const { line } = this;
    const changers: Turn[] = [];
    line.recount();
    const old = line.confirmed(this.meta, changers);
    const keys = Object.keys({ ...old, ...model }).filter(
      (key) => key in old !== key in model || !equal(old[key], model[key]),
    );
    const fits = (): boolean => {
      line.recount();
      const now = line.confirmed(this.meta);
      return Object.keys({ ...now, ...model }).every((key) => equal(now[key], model[key]));
    };

    line.base = withKeys(line.base!, model, keys);
    if (!keys.length || fits()) return line.base;
    for (const turn of changers) turn.pinned = [...new Set(keys.concat(turn.pinned ?? []))];
    if (fits()) return line.base;
    for (let turn = line.first, next; turn; turn = next) {
      next = turn.next;
      if (!turn.live) line.unlink(turn);
    }
    line.recount();
    line.base = model;
    return line.base;
  }

  #write(turn: Turn, from: Snapshot, mutations: Mutation[], final?: boolean): void {
    const { before, after: old, next } = turn;
    if (final) {
      turn.live = false;
      turn.shown = undefined;
    }
    let state: Snapshot;
    try {
      state = turn.advance(from, mutations, this.meta);
    } catch (error) {
      turn.after = undefined;
      this.remove(turn);
      throw error;
    }
    if (next) state = reuse(old!, state, before!.model);
    if (state !== old) this.#replayFrom(next, state, state.model);
    if (final) {
      if (old!.added !== before!.added) this.#publish(this.state);
      this.#inFlight--;
      this.line.count(turn);
      turn.release();
      this.onFinish?.(turn);
      this.keepers?.forEach((keeper) => keeper(turn));
    }
    this.#forgetFinished();
  }

  /** Replays from `turn` on, and stops where an action in flight finds its input unchanged. */
  #replayFrom(
    turn: Turn | undefined,
    state: Snapshot,
    source: Tree,
    { toTheEnd = false, why = Replay.Change } = {},
  ): void {
    if (!turn) return this.#publish(state);
    const meta = { ...this.meta };
    /** How `state` differs from the last input of `turn`, where that is known to be little. */
    let swaps: Swap[] | undefined;
    state = this.#withoutEndedMarks(state);
    while (turn) {
      const { next, action, before, after }: Turn = turn;
      if (turn.live) {
        if (!swaps) {
          state = reuse(before!, state, source);
          if (state === before && !toTheEnd) return;
          if (turn.maySkip && !toTheEnd && sameMarks(before!.marks, state.marks, equal))
            swaps = swapsBetween(before!.model, state.model);
        }
        source = state.model;
        const skipped: Snapshot | undefined = swaps && turn.skip(state, swaps);
        if (!skipped || next?.before?.model !== after!.model) swaps = undefined;
        if (skipped) {
          state = skipped;
          turn = next;
          continue;
        }
        turn.before = state;
      }
      try {
        state = turn.advance(state, turn.mutations, meta, why);
      } catch (error) {
        // A finished action can no longer fail, so it is skipped for as long as its recipe throws.
        if (turn.live) {
          this.#drop(turn);
          action?.broke(error);
          toTheEnd = true;
          why = Replay.TakeBack;
        }
      }
      turn = next;
    }
    state = reuse(this.state, state, source);
    if (state !== this.state) this.#publish(state);
  }

  /**
   * A mark ends with its turn, without any change to the tree. So a marked snapshot gets a new
   * identity, for views to read it again.
   */
  #publish(state: Snapshot): void {
    this.state = state.added ? { ...state } : state;
  }

  #drop(turn: Turn): void {
    this.#inFlight--;
    this.line.unlink(turn);
  }

  /** Forgets finished actions that nothing can replay any more, and the marks of ended ones. */
  #forgetFinished(): void {
    const { line } = this;
    const keeps =
      this.keepers?.size && this.#inFlight && this.#opened - line.first!.order < MAX_KEPT_TURNS;
    if (!keeps && line.first?.live === false) {
      while (line.first?.live === false) line.unlink(line.first);
      line.base = (line.first as Turn | undefined)?.before!.model;
    }
    if (this.#inFlight) this.state = this.#withoutEndedMarks(this.state);
    else if (this.state.added) this.state = unmarked(this.state.model);
  }

  /**
   * Ended marks are swept out only now and then. Doing so after each action would take quadratic
   * time.
   */
  #withoutEndedMarks(state: Snapshot): Snapshot {
    if (state.added <= this.#sweepAt + 16) return state;
    const marks = listMarks(state.marks);
    this.#sweepAt = marks.length * 2;
    return { model: state.model, marks: addMarks(NO_MARKS, marks), added: marks.length };
  }
}

/** Returns `next` with the equal branches of `old` in it, or `old` itself if nothing differs. */
function reuse(old: Snapshot, next: Snapshot, source: Tree): Snapshot {
  const model = share(old.model, next.model, source);
  if (model === old.model && sameMarks(old.marks, next.marks, equal)) return old;
  return model === next.model ? next : { ...next, model };
}

/** Applies a mutation as an action that finishes at once: in front of `next`, or behind all the turns. */
export function applyAsFinished(timeline: Timeline, mutation: Mutation, next?: Turn): void {
  const final = true;
  timeline.add(timeline.open(undefined, next), mutation, final);
}

/** The model that a timeline's turns are replayed on. */
export function baseOf(timeline: Timeline): Tree {
  return timeline.line.base ?? timeline.state.model;
}
