import { DEV } from "../dev.js";
import { type Snapshot, apply } from "./apply.js";
import type { Meta, Mutation } from "./mutation.js";
import { checkPurity, rememberRun } from "./purity.js";
import { Footprint, type Swap } from "./draft/footprint.js";
import { graft } from "./graft.js";
import type { Tree } from "./tree.js";

/** Why recipes run again: an earlier action was taken back, or anything else beneath them changed. */
export enum Replay {
  Change = 1,
  TakeBack,
}

/** One action's place in a timeline. */
export class Turn {
  previous?: Turn;
  next?: Turn;
  /** Whether the action may still change its mutations, or take them back. */
  live = true;
  mutations: Mutation[] = [];
  /** Progress from `task.show`, which goes on top of the mutations. */
  shown?: Mutation;
  /** Top-level keys that it may not change: since they were restored, and while it is undone. */
  pinned?: readonly string[];
  undone?: readonly string[];

  // A fold starts only at a live turn, so these are let go when it ends.
  before?: Snapshot;
  /** After the mutations, without `shown`. */
  middle?: Snapshot;
  after?: Snapshot;
  /** The confirmed model as far as this place, if that has been worked out. */
  beneath?: Tree;

  /** The mutations that threw when they last ran, and were passed over. */
  #spared?: Set<Mutation>;
  /** What its recipes have looked at, while it is in flight behind another. */
  #footprint?: Footprint;

  constructor(
    public order: number,
    public action:
      | {
          /** How a warning names it. */
          readonly title: string;
          /** Calls `fn` in the surroundings that the action's recipes expect. */
          inRecipe<T>(fn: () => T): T;
          /** A recipe threw on replay, and the turn is out of the line. */
          broke(error: unknown): void;
          readonly keeper?: { spares(isTakingBack: boolean): boolean };
        }
      | undefined,
    state: Snapshot,
  ) {
    this.before = this.middle = this.after = state;
  }

  /** Applies some of this turn's mutations, for the first time or as a replay. */
  run(state: Snapshot, mutations: readonly Mutation[], meta: Meta, replay?: Replay): Snapshot {
    if (!mutations.length) return state;
    const pinned = this.undone?.concat(this.pinned ?? []) ?? this.pinned;
    const fold = (): Snapshot => {
      for (const mutation of mutations) {
        const { model } = state;
        if (DEV && replay) checkPurity(mutation, meta);
        try {
          state = apply(state, mutation, this, meta, pinned, this.#footprint);
          this.#spared?.delete(mutation);
        } catch (error) {
          this.#footprint = undefined;
          const isConsequence = replay === Replay.TakeBack && !this.#spared?.has(mutation);
          if (!this.action?.keeper?.spares(isConsequence)) throw error;
          (this.#spared ??= new Set()).add(mutation);
          continue;
        }
        if (DEV && !replay && this.previous) rememberRun(mutation, model, state.model);
      }
      return state;
    };
    return this.action ? this.action.inRecipe(fold) : fold();
  }

  /** Applies `mutations` and then `shown`, keeping the states that a later write starts from. */
  advance(state: Snapshot, mutations: Mutation[], meta: Meta, replay?: Replay): Snapshot {
    if (this.live && mutations.length === this.mutations.length)
      this.#footprint = this.previous && new Footprint();
    const middle = this.run(state, mutations, meta, replay);
    const after = this.shown ? this.run(middle, [this.shown], meta, replay) : middle;
    if (this.live) {
      this.middle = middle;
      this.after = after;
    }
    return after;
  }

  release(): void {
    this.live = false;
    this.#footprint = undefined;
    this.before = this.middle = this.after = this.shown = this.beneath = undefined;
  }

  get maySkip(): boolean {
    return this.#footprint?.isUnknown === false && !this.shown;
  }

  /** Moves on to `before`, which differs from its last input by `swaps`, if its recipes would not notice. */
  skip(before: Snapshot, swaps: readonly Swap[]): Snapshot | undefined {
    if (!this.maySkip || !swaps.every((swap) => this.#footprint!.misses(swap))) return;
    const after = graft(this.after!, swaps);
    if (!after) return;
    this.before = before;
    return (this.middle = this.after = after);
  }
}
