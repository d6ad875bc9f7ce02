import { DEV, warn } from "../dev.js";
import type { Snapshot } from "./apply.js";
import type { Swap } from "./draft/footprint.js";
import { swapsBetween } from "./graft.js";
import { Replay, Turn } from "./turn.js";
import { Line, unmarked } from "./line.js";
import { NONE, addMarks, listMarks, sameMarks } from "./marks/marks.js";
import { Boundary, type Meta, type Mutation } from "./mutation.js";
import { withKeys } from "./pick.js";
import { equal, share } from "./share.js";
import type { Tree } from "./tree.js";

/** How far back finished turns are kept for `keepers`. */
const KEPT = 1000;

/**
 * Keeps the one invariant: the model is the initial model with every action that still stands
 * applied to it, in order.
 *
 * Each action holds a turn in the line. When a turn changes, those after it are folded again.
 * Finished turns at the front are forgotten.
 */
export class Timeline {
  state: Snapshot;
  readonly meta: Meta = { boundary: Boundary.Default };
  /**
   * These hear of each turn that finishes, and may `undo` it later. For their sake, finished
   * turns stay in line until nothing is in flight.
   */
  keepers?: Set<(turn: Turn) => void>;

  /** Hears of each turn that finishes, while that still has its mutations. */
  onFinish?: (turn: Turn) => void;

  readonly line = new Line();
  #opened = 0;
  #inFlight = 0;
  #sweepAt = 0;

  constructor(model: Tree) {
    this.state = unmarked(model);
  }

  /** Takes the next place in line, or the one in front of a turn in flight. */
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

  /** Takes back all that a turn did. */
  remove(turn: Turn): void {
    const { before, after, next } = turn;
    if (!before) return;
    this.#drop(turn);
    if (after !== before) this.#fold(next, before, before.model, false, Replay.TakeBack);
    if (after?.added !== before.added) this.#show(this.state);
    this.#tidy();
  }

  /** The model without the actions in flight. */
  get confirmed(): Tree {
    return this.line.first ? this.line.confirmed(this.meta) : this.state.model;
  }

  /** Has finished turns leave `keys` alone, or with no keys count again. `restore` must follow. */
  undo(turns: readonly Turn[], keys?: readonly string[]): void {
    for (const turn of turns) turn.undone = keys;
    this.line.recount();
  }

  /** Makes `model` the confirmed model. The actions in flight stay, on top of it. */
  restore(model: Tree): void {
    this.startFrom(this.line.first ? this.#rebase(model) : model);
  }

  /** Replays the whole line, finished turns too, on another base. */
  startFrom(base: Tree): void {
    const { line } = this;
    if (line.first) line.base = base;
    line.recount();
    this.#fold(line.first, unmarked(base), base, true);
    this.#tidy();
  }

  /**
   * Gives the line a base on which it confirms `model`. Finished actions keep their places as far
   * as they can, so that a late answer still cannot overwrite them.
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
    return (line.base = model);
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
    if (state !== old) this.#fold(next, state, state.model);
    if (final) {
      if (old!.added !== before!.added) this.#show(this.state);
      this.#inFlight--;
      this.line.count(turn);
      turn.release();
      this.onFinish?.(turn);
      this.keepers?.forEach((keeper) => keeper(turn));
    }
    this.#tidy();
  }

  /** Replays from `turn` on, and stops where an action in flight finds its input unchanged. */
  #fold(
    turn: Turn | undefined,
    state: Snapshot,
    source: Tree,
    toTheEnd?: boolean,
    why = Replay.Change,
  ): void {
    if (!turn) return this.#show(state);
    const meta = { ...this.meta };
    /** How `state` differs from the last input of `turn`, where that is known to be little. */
    let swaps: Swap[] | undefined;
    state = this.#swept(state);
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
          [state, turn] = [skipped, next];
          continue;
        }
        turn.before = state;
      }
      try {
        state = turn.advance(state, turn.mutations, meta, why);
      } catch (error) {
        // A finished action has no one left to tell. It is passed over while its recipe throws.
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
    if (state !== this.state) this.#show(state);
  }

  /** Marks end where they are, with their turn. So what was read of a snapshot before may no longer hold. */
  #show(state: Snapshot): void {
    this.state = state.added ? { ...state } : state;
  }

  #drop(turn: Turn): void {
    this.#inFlight--;
    this.line.unlink(turn);
  }

  /** Forgets finished actions that nothing can replay any more, and the marks of ended ones. */
  #tidy(): void {
    const { line } = this;
    const keeps = this.keepers?.size && this.#inFlight && this.#opened - line.first!.order < KEPT;
    if (!keeps && line.first?.live === false) {
      while (line.first?.live === false) line.unlink(line.first);
      line.base = (line.first as Turn | undefined)?.before!.model;
    }
    if (this.#inFlight) this.state = this.#swept(this.state);
    else if (this.state.added) this.state = unmarked(this.state.model);
  }

  /** Sweeping each time that an action ends would make a long line cost its square. */
  #swept(state: Snapshot): Snapshot {
    if (state.added <= this.#sweepAt + 16) return state;
    const marks = listMarks(state.marks);
    this.#sweepAt = marks.length * 2;
    return { model: state.model, marks: addMarks(NONE, marks), added: marks.length };
  }
}

/** `next`, built from as much of `old` as is equal: `old` itself if nothing differs. */
function reuse(old: Snapshot, next: Snapshot, source: Tree): Snapshot {
  const model = share(old.model, next.model, source);
  if (model === old.model && sameMarks(old.marks, next.marks, equal)) return old;
  return model === next.model ? next : { ...next, model };
}
