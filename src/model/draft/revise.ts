import { type Path, type Tree, child, isThenable, put, rewrite } from "../tree.js";
import type { Footprint } from "./footprint.js";
import { endGlances, spareGlances } from "./glance.js";
import { hookCollections, hookObjects } from "./hooks.js";
import {
  type DraftScope,
  type DraftState,
  type Intercept,
  type Move,
  createProxy,
  enableMapSet,
  enterScope,
  markChanged,
  revokeScope,
  stateOf,
} from "./immer.js";
import { Loans, copyStale } from "./loans.js";

/** All that drafts ask of an `Immer` instance, and that `current` of any copy of Immer does. */
const SETTINGS = { useStrictShallowCopy_: false, shouldUseStrictIteration: () => false };

enableMapSet();
hookObjects();
const sample = enterScope(SETTINGS);
hookCollections(createProxy(sample, new Map()), createProxy(sample, new Set()));
revokeScope(sample);

/** What a recipe made of a model. */
export class Revision {
  #origins?: Map<unknown, DraftState | { base_: unknown; moves: null }>;

  constructor(
    readonly before: Tree,
    public after: Tree,
    readonly stores: DraftScope["stores"],
    readonly edited: readonly DraftState[],
    private readonly copies?: Map<unknown, object>,
  ) {}

  /** The object that the recipe edited to make this one, or else the value itself. */
  originOf(value: unknown): unknown {
    return this.#find(value)?.base_ ?? value;
  }

  /** Where the recipe moved the items of `before` to make `after`, if that is known. */
  moveOf(before: unknown, after: unknown): Move | undefined {
    const { base_, moves = [] } = this.#find(after) ?? {};
    if (base_ !== before || !moves) return;
    return (index) => moves.reduce((at, move) => move(at), index);
  }

  #find(value: unknown) {
    if (!this.#origins) {
      this.#origins = new Map(this.edited.map((state) => [state.copy_, state]));
      this.copies?.forEach((made, base_) => this.#origins!.set(made, { base_, moves: null }));
    }
    return this.#origins.get(value);
  }
}

/**
 * Runs a recipe on a draft of the model. What it returns is not used. Nothing is frozen, and
 * nothing that the recipe reaches through the draft is left changed.
 */
export function revise(
  model: Tree,
  recipe: (draft: Tree) => unknown,
  intercept?: Intercept,
  footprint?: Footprint,
  thaws = false,
): Revision {
  const scope = enterScope(SETTINGS);
  const loans = (scope.loans = new Loans(thaws));
  scope.intercept = intercept;
  scope.stores = intercept && [];
  scope.scanned = undefined;
  scope.isTangled = false;
  try {
    const result = recipe(createProxy(scope, model));
    if (!isThenable(result)) return finish(scope, footprint);
    // The rest of it will meet a revoked draft. The error below is the one that helps.
    result.then(undefined, () => {});
    throw new TypeError("A recipe cannot be async. Await in an effect, and produce after it.");
  } catch (error) {
    if (thaws || !loans.frozen || !(error instanceof TypeError)) throw error;
  } finally {
    loans.giveBack();
    revokeScope(scope);
  }
  // It may have tried to edit something frozen, such as a part of a Redux state.
  return revise(model, recipe, intercept, footprint, true);
}

const resultOf = (state: DraftState): object => (state.modified_ ? state.copy_! : state.base_);

/**
 * Puts each draft's result where the draft is. Immer's own way to finish writes into the values
 * that were brought in, and those are the caller's.
 */
function finish(scope: DraftScope, footprint?: Footprint): Revision {
  const { drafts_: drafts, loans } = scope;
  const root = drafts[0]!;
  let copies: Map<unknown, object> | undefined;
  const mixed = drafts.filter((state) => state.brought || state.copy_ instanceof Set);
  if (mixed.length && (drafts.length > 1 || loans.hasLent)) {
    const brought = mixed.flatMap((state) => [...(state.brought ?? [])]);
    copies = copyStale(brought, (branch, holdsDraft) => holdsDraft || loans.isEdited(branch));
    // Editing the key of a map is a change that Immer has not seen.
    for (const state of mixed) {
      if (
        !state.modified_ &&
        state.copy_ instanceof Map &&
        [...state.copy_.keys()].some((key) => copies!.has(key))
      )
        markChanged(state);
    }
  }

  const settle = (value: unknown): unknown => {
    const state = stateOf(value);
    return state?.scope_ === scope ? resultOf(state) : value;
  };
  const edited: DraftState[] = [];
  for (const state of drafts) {
    const holder = state.parent_?.copy_;
    if (state.modified_) edited.push(state);
    if (state.modified_ && state.glances) endGlances(state);
    if (
      state.parent_?.modified_ &&
      holder &&
      !(holder instanceof Set) &&
      child(holder, state.key_) === state.draft_
    ) {
      put(holder, state.key_, resultOf(state));
    }
  }
  for (const { copy_, modified_, brought } of mixed) {
    if (!modified_) continue;
    rewrite(
      copy_!,
      (value) => (copies?.size && brought?.has(value) && copies.get(value)) || settle(value),
    );
  }
  copies?.forEach((made) => rewrite(made, settle));
  scope.isTangled ||= !!copies?.size;
  footprint?.add(scope);
  if (scope.scanned && !scope.isTangled)
    for (const state of edited) if (state.glances) spareGlances(state);
  return new Revision(root.base_ as Tree, resultOf(root) as Tree, scope.stores, edited, copies);
}

/** The way to a key of a draft, in the model as it was before the recipe. */
export function pathBefore(state: DraftState, key: unknown): Path {
  const path = [key];
  for (let parent; (parent = state.parent_); state = parent) {
    const { base_: items } = parent;
    const shifted = Array.isArray(items) && items[state.key_ as number] !== state.base_;
    path.push(shifted ? items.indexOf(state.base_) : state.key_);
  }
  return path.reverse();
}
