import { DEV, warn } from "../dev.js";
import type { Snapshot } from "./apply.js";
import { type Author, Entry } from "./entry.js";
import type { Mark } from "./marks.js";
import { Boundary, type Meta, type Mutation } from "./mutation.js";
import { withKeys } from "./pick.js";
import { equal, share } from "./share.js";
import type { Tree } from "./tree.js";

const isLive = (mark: Mark): boolean => mark.owner.live;

/**
 * Keeps the one invariant: the model is the initial model with every action that still stands
 * applied to it, in order.
 *
 * Each action holds an entry in a linked list. When an entry changes, those after it are folded
 * again. The first entry is always in flight, because finished ones at the front are forgotten.
 */
export class Timeline {
  state: Snapshot;
  readonly meta: Meta = { boundary: Boundary.Default };
  /** Actions whose recipes threw on replay. They are out of the list, and must be told. */
  readonly broken: [Author | undefined, unknown][] = [];

  #first?: Entry;
  #last?: Entry;
  #opened = 0;
  #confirmed?: Tree;
  /** The last finished entry that `#confirmed` includes. Without one it is out of date. */
  #confirmedTo?: Entry;

  constructor(model: Tree) {
    this.state = { model, marks: [] };
  }

  /** Takes the next place in line. */
  open(author?: Author): Entry {
    const entry = new Entry(++this.#opened, author, this.state);
    entry.previous = this.#last;
    if (this.#last) this.#last.next = entry;
    this.#last = entry;
    this.#first ??= entry;
    if (DEV && entry.order - this.#first.order === 10_001) {
      const title = this.#first.author?.title;
      warn("held-back", `${title} holds back over 10,000 actions. Let it end or commit().`);
    }
    return entry;
  }

  /** Replaces an entry's mutations. If one throws, the entry is removed and this throws too. */
  set(entry: Entry, mutations: Mutation[], final?: boolean): void {
    const old = entry.mutations;
    const grown = old.every((mutation, i) => mutation === mutations[i]);
    entry.mutations = mutations;
    if (grown) this.#write(entry, entry.middle!, mutations.slice(old.length), final);
    else this.#write(entry, entry.before!, mutations, final);
  }

  /** Like `set`, for one more mutation or none. */
  add(entry: Entry, mutation: Mutation | undefined, final?: boolean): void {
    if (mutation) entry.mutations.push(mutation);
    this.#write(entry, entry.middle!, mutation ? [mutation] : [], final);
  }

  /** Takes back all that an entry did. */
  remove(entry: Entry): void {
    const { before, next } = entry;
    if (!before) return;
    const changed = entry.after !== before;
    this.#unlink(entry);
    if (changed) this.#fold(next, before, before.model);
    this.#tidy();
  }

  /** The model without the actions in flight. */
  get confirmed(): Tree {
    const first = this.#first;
    if (!first) return this.state.model;
    const from = this.#confirmedTo;
    const model = this.#confirm(from ?? first, from ? this.#confirmed! : first.before!.model);
    return (this.#confirmed = from ? model : share(this.#confirmed ?? model, model));
  }

  /** Makes `model` the confirmed model. The actions in flight stay, on top of it. */
  restore(model: Tree): void {
    const first = this.#first;
    let base = model;
    if (first) {
      // Finished actions keep their places for the keys that stay, so that a late answer
      // still cannot overwrite them. Where that does not give `model`, they are merged in.
      const old = this.confirmed;
      const keys = Object.keys({ ...old, ...model }).filter((key) => old[key] !== model[key]);
      const finished: Entry[] = [];
      for (let entry = first.next; entry; entry = entry.next) if (!entry.live) finished.push(entry);
      for (const entry of finished) entry.pinned = [...new Set(keys.concat(entry.pinned ?? []))];
      const patched = withKeys(first.before!.model, model, keys);
      if (equal(this.#confirm(first, patched), model)) base = patched;
      else for (const entry of finished) this.#unlink(entry);
      this.#confirmedTo = undefined;
    }
    this.#fold(first, { model: base, marks: [] }, base, true);
    this.#tidy();
  }

  #write(entry: Entry, from: Snapshot, mutations: Mutation[], final?: boolean): void {
    const { before, after: old, next } = entry;
    if (final) {
      entry.live = false;
      entry.shown = undefined;
    }
    let state: Snapshot;
    try {
      state = entry.advance(from, mutations, this.meta);
    } catch (error) {
      entry.after = undefined;
      this.remove(entry);
      throw error;
    }
    if (!next) this.state = state;
    else if ((state = reuse(old!, state, before!.model)) !== old) {
      this.#fold(next, state, state.model);
    }
    if (final) {
      entry.release();
      if (entry.order < (this.#confirmedTo?.order ?? 0)) this.#confirmedTo = undefined;
    }
    this.#tidy();
  }

  /** Replays from `entry` on, and stops where an action in flight finds its input unchanged. */
  #fold(entry: Entry | undefined, state: Snapshot, source: Tree, toTheEnd?: boolean): void {
    const meta = { ...this.meta };
    const replays = entry !== undefined;
    while (entry) {
      const { next } = entry;
      if (entry.live) {
        state = reuse(entry.before!, state, source);
        if (state === entry.before && !toTheEnd) return;
        entry.before = state;
        source = state.model;
      }
      try {
        state = entry.advance(state, entry.mutations, meta, true);
      } catch (error) {
        // A finished action has no one left to tell. It is passed over while its recipe throws.
        if (entry.live) {
          this.#unlink(entry);
          this.broken.push([entry.author, error]);
          toTheEnd = true;
        }
      }
      entry = next;
    }
    this.state = replays ? reuse(this.state, state, source) : state;
  }

  /** Applies the finished entries that come after `from`. */
  #confirm(from: Entry, model: Tree): Tree {
    let state: Snapshot = { model, marks: [] };
    for (let entry = from.next; entry; entry = entry.next) {
      if (entry.live) continue;
      try {
        state = entry.run(state, entry.mutations, { ...this.meta }, true);
      } catch {
        // It builds on an action in flight.
      }
      this.#confirmedTo = entry;
    }
    return state.model;
  }

  #unlink(entry: Entry): void {
    const { previous, next } = entry;
    if (previous) previous.next = next;
    else this.#first = next;
    if (next) next.previous = previous;
    else this.#last = previous;
    if (!previous) this.#confirmedTo = undefined;
    entry.previous = entry.next = undefined;
    entry.release();
  }

  /** Forgets finished actions that nothing can replay any more, and the marks of ended ones. */
  #tidy(): void {
    while (this.#first && !this.#first.live) this.#unlink(this.#first);
    if (!this.#first) this.#confirmed = undefined;
    const { model, marks } = this.state;
    if (!marks.every(isLive)) this.state = { model, marks: marks.filter(isLive) };
  }
}

/** `next`, built from as much of `old` as is equal: `old` itself if nothing differs. */
function reuse(old: Snapshot, next: Snapshot, source: Tree): Snapshot {
  const model = share(old.model, next.model, source);
  if (model === old.model && sameMarks(old.marks.filter(isLive), next.marks.filter(isLive))) {
    return old;
  }
  return model === next.model ? next : { model, marks: next.marks };
}

function sameMarks(a: readonly Mark[], b: readonly Mark[]): boolean {
  return a.length === b.length && a.every((mark, i) => equal(mark, b[i]));
}
