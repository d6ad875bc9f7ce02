import { Immer, enableMapSet } from "immer";
import { arrayShortcuts } from "./arrays.js";
import { type DraftState, stateOf } from "./draft.js";
import { type Tree, isThenable } from "./tree.js";

enableMapSet();

// Freezing would walk all that a recipe brings in, and lock objects that belong to the caller.
const immer = new Immer({ autoFreeze: false });

/** What a recipe made of a model. */
export class Revision {
  #copies?: Map<unknown, unknown>;

  constructor(
    readonly before: Tree,
    public after: Tree,
    private readonly drafts: readonly DraftState[],
  ) {}

  /** The object that took the place of one which the recipe edited. */
  copyOf(original: unknown): unknown {
    this.#copies ??= new Map(
      this.drafts.filter((draft) => draft.modified_).map((draft) => [draft.base_, draft.copy_]),
    );
    return this.#copies.get(original);
  }
}

/** Runs a recipe on a draft of the model. What the recipe returns is not used. */
export function revise(model: Tree, recipe: (draft: Tree) => unknown): Revision {
  let drafts!: DraftState[];
  const after = immer.produce(model, (draft) => {
    const scope = stateOf(draft).scope_;
    scope.arrayMethodsPlugin_ = arrayShortcuts;
    drafts = scope.drafts_;
    const result = recipe(draft);
    if (isThenable(result)) {
      // The rest of it will meet a revoked draft. The error below is the one that helps.
      result.then(undefined, () => {});
      throw new TypeError("A recipe cannot be async. Await in an effect, and produce after it.");
    }
  });
  return new Revision(model, after, drafts);
}
