import type { Snapshot } from "./apply.js";
import { Replay, type Turn } from "./turn.js";
import { NONE } from "./marks/marks.js";
import type { Meta } from "./mutation.js";
import { share } from "./share.js";
import type { Tree } from "./tree.js";

export const unmarked = (model: Tree): Snapshot => ({ model, marks: NONE, added: 0 });

/** The turns that may yet be replayed, in order, and what the finished ones alone add up to. */
export class Line {
  first?: Turn;
  last?: Turn;
  /** The model before the first turn, while there is one. */
  base?: Tree;

  /** The finished turns as far as `#upTo` give `#sum`. */
  #upTo?: Turn;
  #sum?: Tree;
  #given?: Tree;
  #lastFinished = 0;

  /** Puts a turn in front of `next`, or at the end. */
  insert(turn: Turn, next?: Turn): void {
    const previous = (turn.previous = next ? next.previous : this.last);
    if (previous) previous.next = turn;
    else {
      this.first = turn;
      this.base = turn.before!.model;
    }
    if (!next) return void (this.last = turn);
    (turn.next = next).previous = turn;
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
    if (turn === this.#upTo) this.#upTo = previous;
    if (!this.first) this.base = this.#sum = this.#given = undefined;
    // Marks and undo steps may hold on to the turn, and must not hold its payload.
    turn.previous = turn.next = turn.action = undefined;
    turn.mutations = [];
    turn.release();
  }

  /** A turn has finished. What was added up beyond it has to be added up again. */
  count(turn: Turn): void {
    if (!turn.mutations.length) return;
    this.#lastFinished = Math.max(this.#lastFinished, turn.order);
    if (turn.order > (this.#upTo?.order ?? 0)) return;
    this.#upTo = turn.previous;
    this.#sum = turn.beneath;
  }

  /** The base, or what a turn may change, is no longer what it was. */
  recount(): void {
    this.#upTo = undefined;
  }

  /** The model without the actions in flight. `changers` collects the turns that alter it. */
  confirmed(meta: Meta, changers?: Turn[]): Tree {
    const from = this.#upTo ? this.#sum! : this.base!;
    let state = unmarked(from);
    let turn = this.#upTo ? this.#upTo.next : this.first;
    for (; turn && turn.order <= this.#lastFinished; turn = turn.next) {
      const { model } = state;
      try {
        if (turn.live) turn.beneath = model;
        else state = turn.run(state, turn.mutations, { ...meta }, Replay.TakeBack);
      } catch {
        // It builds on an action in flight.
      }
      if (state.model !== model) changers?.push(turn);
      this.#upTo = turn;
    }
    const given = this.#given ?? from;
    return (this.#sum = this.#given = given === from ? state.model : share(given, state.model));
  }
}
