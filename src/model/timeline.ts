import { DEV, warn } from "../dev.js";
import type { Snapshot } from "./apply.js";
import { Entry } from "./entry.js";
import { Line, unmarked } from "./line.js";
import { NONE, addMarks, listMarks, sameMarks } from "./marks/marks.js";
import { Boundary, type Meta, type Mutation } from "./mutation.js";
import { withKeys } from "./pick.js";
import { equal, share } from "./share.js";
import type { Tree } from "./tree.js";

/** How far back finished entries are kept for `keepers`. */
const KEPT = 1000;

/**
 * Keeps the one invariant: the model is the initial model with every action that still stands
 * applied to it, in order.
 *
 * Each action holds an entry in the line. When an entry changes, those after it are folded again.
 * Finished entries at the front are forgotten.
 */
export class Timeline {
  state: Snapshot;
  readonly meta: Meta = { boundary: Boundary.Default };
  /**
   * These hear of each entry that finishes, and may `undo` it later. For their sake, finished
   * entries stay in line until nothing is in flight.
   */
  keepers?: Set<(entry: Entry) => void>;

  readonly #line = new Line();
  #opened = 0;
  #inFlight = 0;
  #sweepAt = 0;

  constructor(model: Tree) {
    this.state = unmarked(model);
  }

  /** Takes the next place in line. */
  open(action?: Entry["action"]): Entry {
    const line = this.#line;
    const entry = new Entry(++this.#opened, action, this.state);
    line.append(entry);
    this.#inFlight++;
    if (DEV && entry.order - line.first!.order === 10_001) {
      const title = line.first!.action?.title;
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
    const { before, after, next } = entry;
    if (!before) return;
    this.#drop(entry);
    if (after !== before) this.#fold(next, before, before.model);
    if (after?.added !== before.added) this.#show(this.state);
    this.#tidy();
  }

  /** The model without the actions in flight. */
  get confirmed(): Tree {
    return this.#line.first ? this.#line.confirmed(this.meta) : this.state.model;
  }

  /** Has finished entries leave `keys` alone, or with no keys count again. `restore` must follow. */
  undo(entries: readonly Entry[], keys?: readonly string[]): void {
    for (const entry of entries) entry.undone = keys;
    this.#line.recount();
  }

  /** Makes `model` the confirmed model. The actions in flight stay, on top of it. */
  restore(model: Tree): void {
    const line = this.#line;
    const base = line.first ? this.#rebase(model) : model;
    this.#fold(line.first, unmarked(base), base, true);
    this.#tidy();
  }

  /**
   * Gives the line a base on which it confirms `model`. Finished actions keep their places as far
   * as they can, so that a late answer still cannot overwrite them.
   */
  #rebase(model: Tree): Tree {
    const line = this.#line;
    const changers: Entry[] = [];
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
    for (const entry of changers) entry.pinned = [...new Set(keys.concat(entry.pinned ?? []))];
    if (fits()) return line.base;
    for (let entry = line.first, next; entry; entry = next) {
      next = entry.next;
      if (!entry.live) line.unlink(entry);
    }
    line.recount();
    return (line.base = model);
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
    if (next) state = reuse(old!, state, before!.model);
    if (state !== old) this.#fold(next, state, state.model);
    if (final) {
      if (old!.added !== before!.added) this.#show(this.state);
      this.#inFlight--;
      this.#line.count(entry);
      entry.release();
      this.keepers?.forEach((keeper) => keeper(entry));
    }
    this.#tidy();
  }

  /** Replays from `entry` on, and stops where an action in flight finds its input unchanged. */
  #fold(entry: Entry | undefined, state: Snapshot, source: Tree, toTheEnd?: boolean): void {
    if (!entry) return this.#show(state);
    const meta = { ...this.meta };
    state = this.#swept(state);
    while (entry) {
      const { next, action }: Entry = entry;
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
          this.#drop(entry);
          action?.broke(error);
          toTheEnd = true;
        }
      }
      entry = next;
    }
    state = reuse(this.state, state, source);
    if (state !== this.state) this.#show(state);
  }

  /** Marks end where they are, with their entry. So what was read of a snapshot before may no longer hold. */
  #show(state: Snapshot): void {
    this.state = state.added ? { ...state } : state;
  }

  #drop(entry: Entry): void {
    this.#inFlight--;
    this.#line.unlink(entry);
  }

  /** Forgets finished actions that nothing can replay any more, and the marks of ended ones. */
  #tidy(): void {
    const line = this.#line;
    const keeps = this.keepers?.size && this.#inFlight && this.#opened - line.first!.order < KEPT;
    if (!keeps && line.first?.live === false) {
      while (line.first?.live === false) line.unlink(line.first);
      line.base = (line.first as Entry | undefined)?.before!.model;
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
