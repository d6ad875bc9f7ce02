import { type Path, type Tree, child, isThenable, put, rewrite } from "../tree.js";
import type { Footprint } from "./footprint.js";
import { endLightDrafts, keepLightDrafts } from "./light-drafts.js";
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

/**
 * The two settings that drafts, and `current` from any copy of Immer, read from an `Immer`
 * instance.
 */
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

interface ReviseOptions {
  readonly intercept?: Intercept;
  /** Collects what the recipe looks at. */
  readonly footprint?: Footprint;
  /** Set for the second try of a recipe that may have tried to edit a frozen value. */
  readonly copiesFrozen?: boolean;
}

/**
 * Runs a recipe on a draft of the model. What it returns is not used. Nothing is frozen, and
 * nothing that the recipe reaches through the draft is left changed.
 */
export function revise(
  model: Tree,
  recipe: (draft: Tree) => unknown,
  { intercept, footprint, copiesFrozen = false }: ReviseOptions = {},
): Revision {
  const scope = enterScope(SETTINGS);
  const loans = new Loans(copiesFrozen);
  scope.loans = loans;
  scope.intercept = intercept;
  scope.stores = intercept && [];
  scope.scanned = undefined;
  scope.hasUntrackedAccess = false;
  try {
    const result = recipe(createProxy(scope, model));
    if (!isThenable(result)) return finish(scope, footprint);
    // The rest of the async recipe will fail on a revoked draft. Silence that, since the error
    // below says why.
    result.then(undefined, () => {});
    throw new TypeError("A recipe cannot be async. Await in an effect, and produce after it.");
  } catch (error) {
    if (copiesFrozen || !loans.hasFrozen || !(error instanceof TypeError)) throw error;
  } finally {
    loans.giveBack();
    revokeScope(scope);
  }
  // The recipe may have tried to edit a frozen value, such as a part of a Redux state.
  return revise(model, recipe, { intercept, footprint, copiesFrozen: true });
}

const resultOf = (state: DraftState): object => (state.modified_ ? state.copy_! : state.base_);

/**
 * Replaces each draft with its result. Immer's own way of finishing would write into the values
 * that the recipe brought in, which belong to the caller.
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
    if (state.modified_ && state.lightDrafts) endLightDrafts(state);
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
  scope.hasUntrackedAccess ||= !!copies?.size;
  footprint?.add(scope);
  if (scope.scanned && !scope.hasUntrackedAccess)
    for (const state of edited) if (state.lightDrafts) keepLightDrafts(state);
  return new Revision(root.base_ as Tree, resultOf(root) as Tree, scope.stores, edited, copies);
}

/** The path to a key of a draft, in the model as it was before the recipe. */
export function pathBefore(state: DraftState, key: unknown): Path {
  const path = [key];
  for (; state.parent_; state = state.parent_) {
    const items = state.parent_.base_;
    const shifted = Array.isArray(items) && items[state.key_ as number] !== state.base_;
    path.push(shifted ? items.indexOf(state.base_) : state.key_);
  }
  return path.reverse();
}
