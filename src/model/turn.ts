import { DEV } from "../dev.js";
import { type Snapshot, apply } from "./apply.js";
import type { Meta, Mutation } from "./mutation.js";
import { checkPurity, rememberRun } from "./purity.js";
import { Footprint, type Swap } from "./draft/footprint.js";
import { applySwaps } from "./swaps.js";
import type { Tree } from "./tree.js";

/**
 * Why recipes run again: an earlier action was rolled back, or something else beneath them changed.
 */
export enum Replay {
  Change = 1,
  TakeBack,
}

/** One action's position in a timeline, with its mutations. */
export class Turn {
  previous?: Turn;
  next?: Turn;
  /** Whether the action may still change its mutations, or roll them back. */
  live = true;
  mutations: Mutation[] = [];
  /** Progress from `task.show`, which goes on top of the mutations. */
  shown?: Mutation;
  /**
   * The top-level keys that this turn must not change: `pinned` were restored since, and `undone`
   * are undone.
   */
  pinned?: readonly string[];
  undone?: readonly string[];

  // The states around this turn. A replay starts only at a live turn, so they are dropped when it
  // ends.
  before?: Snapshot;
  /** After the mutations, without `shown`. */
  middle?: Snapshot;
  after?: Snapshot;
  /** The confirmed model up to this turn, if that has been worked out. */
  beneath?: Tree;

  /** The mutations that threw when they last ran, and were passed over. */
  #skippedMutations?: Set<Mutation>;
  /**
   * What this turn's recipes have looked at. It is kept while the turn is in flight behind another.
   */
  #footprint?: Footprint;

  constructor(
    public order: number,
    public action:
      | {
          /** How a warning names the action. */
          readonly title: string;
          /** Calls `fn` in the call context of the action's recipes. */
          inRecipe<T>(fn: () => T): T;
          /** A recipe threw in a replay, and the turn has been removed. */
          broke(error: unknown): void;
          readonly keeper?: { spares(isTakingBack: boolean): boolean };
        }
      | undefined,
    state: Snapshot,
  ) {
    this.before = state;
    this.middle = state;
    this.after = state;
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
          this.#skippedMutations?.delete(mutation);
        } catch (error) {
          this.#footprint = undefined;
          const isConsequence =
            replay === Replay.TakeBack && !this.#skippedMutations?.has(mutation);
          if (!this.action?.keeper?.spares(isConsequence)) throw error;
          (this.#skippedMutations ??= new Set()).add(mutation);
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
    this.before = undefined;
    this.middle = undefined;
    this.after = undefined;
    this.shown = undefined;
    this.beneath = undefined;
  }

  get maySkip(): boolean {
    return this.#footprint?.isUnknown === false && !this.shown;
  }

  /**
   * Takes the new input `before` with no replay, if the recipes would not notice the `swaps` that
   * lead to it.
   */
  skip(before: Snapshot, swaps: readonly Swap[]): Snapshot | undefined {
    if (!this.maySkip || !swaps.every((swap) => this.#footprint!.isUnaffectedBy(swap))) return;
    const after = applySwaps(this.after!, swaps);
    if (!after) return;
    this.before = before;
    this.middle = after;
    this.after = after;
    return after;
  }
}
