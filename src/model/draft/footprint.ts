import type { Path } from "../tree.js";
import type { DraftScope, DraftState } from "./immer.js";

/** Beyond this many drafts, noting them would cost more than a replay. */
const MAX_DRAFTS = 100;

const nameOf = (parent: string, key: unknown): string =>
  `${parent}\0${typeof key === "object" ? "" : String(key)}`;
const pathOf = ({ parent_, key_ }: DraftState): string =>
  parent_ ? nameOf(pathOf(parent_), key_) : "";

/** A branch that was replaced with a copy in which `fields` differ. */
export interface Swap {
  readonly path: Path;
  readonly old: object;
  readonly value: object;
  readonly fields: readonly string[];
}

/**
 * What a turn's recipes have looked at. `swaps.ts` has an example. In doubt, it says that they have
 * looked.
 */
export class Footprint {
  /**
   * Set once a recipe has moved a part of the model, or has seen a part other than through its
   * draft.
   */
  isUnknown = false;
  /**
   * The paths that the recipes have drafted. `#stored` has those where they have stored an object.
   */
  readonly #drafted = new Set<string>();
  readonly #stored = new Set<string>();
  /** The fields that searches such as `find` have read of the rows that they passed over. */
  readonly #scanned = new Set<unknown>();

  add({ drafts_, stores = [], scanned = [], hasUntrackedAccess }: DraftScope): void {
    this.isUnknown ||= hasUntrackedAccess || drafts_.length > MAX_DRAFTS;
    if (this.isUnknown) return;
    for (const state of drafts_) this.#drafted.add(pathOf(state));
    for (const [state, key, value] of stores)
      if (typeof value === "object") this.#stored.add(nameOf(pathOf(state), key));
    for (const field of scanned) this.#scanned.add(field);
  }

  /** Whether the recipes would do the same after the swap. */
  isUnaffectedBy({ path, fields }: Swap): boolean {
    let name = "";
    for (const key of path) {
      name = nameOf(name, key);
      if (this.#stored.has(name)) return false;
    }
    return !this.#drafted.has(name) && !fields.some((field) => this.#scanned.has(field));
  }
}
