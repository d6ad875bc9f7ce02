import { unmarked } from "./apply.js";
import type { Meta } from "./mutation.js";
import { share } from "./share.js";
import type { Tree } from "./tree.js";
import { Replay, type Turn } from "./turn.js";

/** The turns that may yet be replayed, in order, and what the finished ones alone add up to. */
export class TurnList {
  first?: Turn;
  last?: Turn;
  /** The model before the first turn, while there is one. */
  base?: Tree;

  /** `#sum` is the result of the finished turns up to this one. */
  #summedUpTo?: Turn;
  #sum?: Tree;
  #lastConfirmed?: Tree;
  #lastFinished = 0;

  /** Puts a turn in front of `next`, or at the end. */
  insert(turn: Turn, next?: Turn): void {
    const previous = next ? next.previous : this.last;
    turn.previous = previous;
    if (previous) previous.next = turn;
    else {
      this.first = turn;
      this.base = turn.before!.model;
    }
    if (!next) {
      this.last = turn;
      return;
    }
    turn.next = next;
    next.previous = turn;
    for (; next; next = next.next) next.order++;
    this.#lastFinished++;
    this.recount();
  }

  unlink(turn: Turn): void {
    const { previous, next } = turn;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    if (turn === this.#summedUpTo) this.#summedUpTo = previous;
    if (!this.first) {
      this.base = undefined;
      this.#sum = undefined;
      this.#lastConfirmed = undefined;
    }
    // Marks and undo steps may hold on to the turn, and must not hold its payload.
    turn.previous = undefined;
    turn.next = undefined;
    turn.action = undefined;
    turn.mutations = [];
    turn.release();
  }

  /** A turn has finished, so the sum has to be worked out again from that turn on. */
  count(turn: Turn): void {
    if (!turn.mutations.length) return;
    this.#lastFinished = Math.max(this.#lastFinished, turn.order);
    if (turn.order > (this.#summedUpTo?.order ?? 0)) return;
    this.#summedUpTo = turn.previous;
    this.#sum = turn.beneath;
  }

  /** Discards the sum, because the base has changed, or the keys that a turn may change. */
  recount(): void {
    this.#summedUpTo = undefined;
  }

  /** The model without the actions in flight. `changers` collects the turns that alter it. */
  confirmed(meta: Meta, changers?: Turn[]): Tree {
    const from = this.#summedUpTo ? this.#sum! : this.base!;
    let state = unmarked(from);
    let turn = this.#summedUpTo ? this.#summedUpTo.next : this.first;
    for (; turn && turn.order <= this.#lastFinished; turn = turn.next) {
      const { model } = state;
      try {
        if (turn.live) turn.beneath = model;
        else state = turn.run(state, turn.mutations, { ...meta }, Replay.TakeBack);
      } catch {
        // This finished turn builds on an action in flight, so it is not confirmed yet.
      }
      if (state.model !== model) changers?.push(turn);
      this.#summedUpTo = turn;
    }
    const given = this.#lastConfirmed ?? from;
    this.#sum = given === from ? state.model : share(given, state.model);
    this.#lastConfirmed = this.#sum;
    return this.#sum;
  }
}
