import type { Path } from "../tree.js";
import type { DraftScope, DraftState } from "./immer.js";

const nameOf = (parent: string, key: unknown): string =>
  `${parent}\0${typeof key === "object" ? "" : String(key)}`;
const pathOf = ({ parent_, key_ }: DraftState): string =>
  parent_ ? nameOf(pathOf(parent_), key_) : "";

/** A branch that has been replaced with one in which these fields differ. */
export interface Swap {
  readonly path: Path;
  readonly old: object;
  readonly value: object;
  readonly fields: readonly string[];
}

/** What some recipes have looked at. Where it is unsure, it says that they have. */
export class Footprint {
  /** Set once they have moved a part of the model, or have seen one other than through its draft. */
  isUnknown = false;
  /** The places that they have drafted, and those where they have stored an object. */
  readonly #drafted = new Set<string>();
  readonly #stored = new Set<string>();
  /** The fields that their searches have read, of rows that were passed over. */
  readonly #scanned = new Set<unknown>();

  add({ drafts_, stores = [], scanned = [], isTangled }: DraftScope): void {
    if ((this.isUnknown ||= isTangled || drafts_.length > 100)) return;
    for (const state of drafts_) this.#drafted.add(pathOf(state));
    for (const [state, key, value] of stores)
      if (typeof value === "object") this.#stored.add(nameOf(pathOf(state), key));
    for (const field of scanned) this.#scanned.add(field);
  }

  /** Whether they would do the same after the swap. */
  misses({ path, fields }: Swap): boolean {
    let place = "";
    for (const key of path) if (this.#stored.has((place = nameOf(place, key)))) return false;
    return !this.#drafted.has(place) && !fields.some((field) => this.#scanned.has(field));
  }
}
