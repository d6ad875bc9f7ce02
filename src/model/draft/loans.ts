/**
 * A value that a recipe brings in is handed back to it as it is, so that `draft.row === row`.
 * The recipe can then edit it in place. So it is only lent: its branches are noted beforehand,
 * the model gets copies of those that changed, and the originals are put back as they were.
 */
import { DEV, warn } from "../../dev.js";
import { child, copy, isCollection, ownKeys, put, rewrite, valuesOf } from "../tree.js";
import { isBranch, stateOf } from "./immer.js";

export class Loans {
  /** Whether a frozen branch was lent, which the recipe cannot have edited. */
  hasFrozen = false;
  /** Each lent branch, with a shallow copy of how it was. */
  #lent?: Map<object, object>;
  #dates?: Map<Date, number>;

  /**
   * With `copiesFrozen`, a value that has frozen branches is replaced by a copy before it is lent.
   */
  constructor(readonly copiesFrozen: boolean) {}

  get hasLent(): boolean {
    return this.#lent !== undefined;
  }

  lend(value: unknown): void {
    for (const open = [value]; open.length;) {
      const branch = open.pop();
      if (DEV && branch instanceof Date) (this.#dates ??= new Map()).set(branch, +branch);
      if (!isBranch(branch) || stateOf(branch) || this.#lent?.has(branch)) continue;
      (this.#lent ??= new Map()).set(branch, copy(branch));
      this.hasFrozen ||= Object.isFrozen(branch);
      for (const inner of valuesOf(branch)) open.push(inner);
    }
  }

  isEdited(branch: object): boolean {
    const was = this.#lent?.get(branch);
    if (!was) return false;
    const keys = ownKeys(was);
    return (
      !sameItems(keys, ownKeys(branch)) ||
      keys.some((key) => !Object.is(child(was, key), child(branch, key)))
    );
  }

  giveBack(): void {
    if (this.#lent)
      for (const [branch, was] of this.#lent) if (this.isEdited(branch)) revert(branch, was);
    if (DEV && [...(this.#dates ?? [])].some(([date, time]) => !Object.is(+date, time))) {
      warn(
        "edited-date",
        "A recipe changed a Date in place, which cannot be taken back. Store a new Date instead.",
      );
    }
  }
}

function sameItems(a: unknown[], b: unknown[]): boolean {
  return a.length === b.length && a.every((item, i) => Object.is(item, b[i]));
}

function revert(branch: object, was: object): void {
  const keys = ownKeys(was);
  if (Array.isArray(branch)) branch.length = 0;
  else if (isCollection(branch)) branch.clear();
  else if (!sameItems(keys, ownKeys(branch))) {
    // Delete every key, so that they come back in their old order.
    for (const key of Reflect.ownKeys(branch)) Reflect.deleteProperty(branch, key);
  }
  for (const key of keys) put(branch, key, child(was, key));
}

/**
 * Copies the plain branches under `roots` that are `stale`, and every branch that leads to one,
 * cycles included. The copies refer to each other. Returns a map from each original to its copy.
 */
export function copyStale(
  roots: Iterable<unknown>,
  stale: (branch: object, holdsDraft: boolean) => boolean,
): Map<unknown, object> {
  const holders = new Map<object, object[]>();
  for (const root of roots) if (isBranch(root)) holders.set(root, []);
  const due = new Set<object>();
  for (const branch of holders.keys()) {
    let holdsDraft = false;
    for (const inner of valuesOf(branch)) {
      if (typeof inner !== "object") continue;
      if (stateOf(inner)) holdsDraft = true;
      else if (!isBranch(inner)) continue;
      else if (!holders.get(inner)?.push(branch)) holders.set(inner, [branch]);
    }
    if (stale(branch, holdsDraft)) due.add(branch);
  }

  const copies = new Map<unknown, object>();
  for (const branch of due) {
    copies.set(branch, copy(branch));
    for (const holder of holders.get(branch)!) due.add(holder);
  }
  for (const made of copies.values()) rewrite(made, (inner) => copies.get(inner) ?? inner);
  return copies;
}
