import type { Tree } from "./tree.js";

/** Whether an element shows its view as usual, or the fallback for a view that threw. */
export enum Boundary {
  Default = "default",
  Error = "error",
}

/** A recipe's second argument: what an action can change besides the model. */
export interface Meta {
  boundary: Boundary;
}

export type Recipe = (draft: Tree, meta: Meta) => unknown;

/** The news that the server has given a temporary id its real one. */
export interface Identification {
  readonly realId: unknown;
  /** Swaps the id everywhere. The runner calls this the moment that a generator yields the news. */
  apply(): void;
}

/** A change to the model that has not been made yet. A handler yields or returns it. */
export class Mutation {
  /** @internal Set on what `identify` and a row's `confirm` return. */
  declare identifies?: Identification;

  /** `source` is what the user wrote, where `recipe` wraps that. */
  constructor(
    readonly recipe: Recipe,
    readonly source: unknown = recipe,
  ) {
    if (typeof source !== "function") {
      throw new TypeError(`A recipe must be a function of the draft, not ${typeof source}.`);
    }
  }
}

/** A mutation that also makes final all that its action has done so far. */
export class Commit extends Mutation {}
