import type { Snapshot } from "./apply.js";
import type { Entry } from "./entry.js";
import { NONE } from "./marks/marks.js";
import type { Meta } from "./mutation.js";
import { share } from "./share.js";
import type { Tree } from "./tree.js";

export const unmarked = (model: Tree): Snapshot => ({ model, marks: NONE, added: 0 });

/** The entries that may yet be replayed, in order, and what the finished ones alone add up to. */
export class Line {
  first?: Entry;
  last?: Entry;
  /** The model before the first entry, while there is one. */
  base?: Tree;

  /** The finished entries as far as `#upTo` give `#sum`. */
  #upTo?: Entry;
  #sum?: Tree;
  #given?: Tree;
  #lastFinished = 0;

  append(entry: Entry): void {
    entry.previous = this.last;
    if (this.last) this.last.next = entry;
    else this.base = entry.before!.model;
    this.last = entry;
    this.first ??= entry;
  }

  unlink(entry: Entry): void {
    const { previous, next } = entry;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    if (entry === this.#upTo) this.#upTo = previous;
    if (!this.first) this.base = this.#sum = this.#given = undefined;
    // Marks and undo steps may hold on to the entry, and must not hold its payload.
    entry.previous = entry.next = entry.action = undefined;
    entry.mutations = [];
    entry.release();
  }

  /** An entry has finished. What was added up beyond it has to be added up again. */
  count(entry: Entry): void {
    if (!entry.mutations.length) return;
    this.#lastFinished = Math.max(this.#lastFinished, entry.order);
    if (entry.order > (this.#upTo?.order ?? 0)) return;
    this.#upTo = entry.previous;
    this.#sum = entry.beneath;
  }

  /** The base, or what an entry may change, is no longer what it was. */
  recount(): void {
    this.#upTo = undefined;
  }

  /** The model without the actions in flight. `changers` collects the entries that alter it. */
  confirmed(meta: Meta, changers?: Entry[]): Tree {
    const from = this.#upTo ? this.#sum! : this.base!;
    let state = unmarked(from);
    let entry = this.#upTo ? this.#upTo.next : this.first;
    for (; entry && entry.order <= this.#lastFinished; entry = entry.next) {
      const { model } = state;
      try {
        if (entry.live) entry.beneath = model;
        else state = entry.run(state, entry.mutations, { ...meta }, true);
      } catch {
        // It builds on an action in flight.
      }
      if (state.model !== model) changers?.push(entry);
      this.#upTo = entry;
    }
    const given = this.#given ?? from;
    return (this.#sum = this.#given = given === from ? state.model : share(given, state.model));
  }
}
