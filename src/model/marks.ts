import { type Revision, revise } from "./recipe.js";
import { idOf } from "./follow.js";
import { type Path, type Tree, child, copy, eachChange, has, isBranch, put } from "./tree.js";

/** What is happening to a marked value. These are bit flags: combine them with `|`. */
export enum State {
  Pending = 1,
  Adding = 2,
  Removing = 4,
  Updating = 8,
  Moving = 16,
}

/** A place in the model that an action in flight has marked. Marks live beside the model. */
export interface Mark {
  readonly path: Path;
  readonly flags: number;
  readonly value: unknown;
  readonly owner: { readonly live: boolean };
}

/** One call of `pending`. */
export interface Claim {
  readonly value: unknown;
  readonly flags: number;
}

type Marker = (claim: Claim) => unknown;

let marker: Marker | undefined;

/** Marks the place where a recipe stores `value`, and gives the value back. */
export function pending<T>(value: T, state: State = State.Pending): T {
  if (!marker) throw new Error("pending() marks a place in the model, so call it in a recipe.");
  return marker({ value, flags: state | State.Pending }) as T;
}

/** Runs a recipe while `pending` gives what `next` makes of each claim. */
export function reviseWith(next: Marker, model: Tree, recipe: (draft: Tree) => unknown): Revision {
  const outer = marker;
  marker = next;
  try {
    return revise(model, recipe);
  } finally {
    marker = outer;
  }
}

class Leaf {}

/** Something that acts as much like `value` as it can, and can be told from it by identity. */
function standIn(value: unknown): object {
  if (isBranch(value)) return copy(value);
  return new Proxy(new Leaf(), {
    get(_, key) {
      const member: unknown = Object(value)[key];
      return typeof member === "function" ? member.bind(value ?? 0) : member;
    },
  });
}

/**
 * Finds where a recipe stored what it marked. A plain value leaves no trace, so the recipe runs
 * once more with stand-ins. That run gives only the places; the model comes from the first.
 */
export function locate(
  { before, after }: Revision,
  claims: readonly Claim[],
  recipe: (draft: Tree) => unknown,
  owner: Mark["owner"],
): Mark[] {
  const standIns = new Map<unknown, Claim>();
  const substitute: Marker = (claim) => {
    const substitute = standIn(claim.value);
    standIns.set(substitute, claim);
    return substitute;
  };
  const trial = reviseWith(substitute, before, (draft) => {
    try {
      recipe(draft);
    } catch {
      // A stand-in misled it. What it has stored so far still counts.
    }
  }).after;

  const marks: Mark[] = [];
  const placed = new Set<unknown>();
  eachChange(before, trial, (found, trialPath, parent) => {
    const claim = standIns.get(found);
    if (!claim) return;
    const isLeaf = found instanceof Leaf;
    if (isLeaf) {
      // The parent may be an object that the recipe brought in, and so be part of the model.
      if (parent instanceof Set) parent.delete(found);
      put(parent, trialPath.at(-1), claim.value);
    }
    const steps = parent instanceof Set ? trialPath.with(-1, claim.value) : trialPath;
    const place = translate(steps, trial, after);
    if (!place || (isPrimitive(claim.value) && !Object.is(place.value, claim.value))) return;
    marks.push({ ...place, flags: claim.flags, owner });
    placed.add(claim.value);
  });

  // A stand-in for `false` is truthy, so a recipe that reads it back can take another turn.
  // Then the mark goes to the first place that has changed to the value.
  for (const { value, flags } of claims) {
    if (placed.has(value) || !isPrimitive(value)) continue;
    eachChange(before, after, (found, path) => {
      if (placed.has(value) || !Object.is(found, value)) return;
      marks.push({ path, value, flags, owner });
      placed.add(value);
    });
  }
  return marks;
}

function isPrimitive(value: unknown): boolean {
  return Object(value) !== value;
}

/** The same place in the real result, where a sort may have put a row elsewhere. */
function translate(
  steps: Path,
  trial: unknown,
  value: unknown,
): Pick<Mark, "path" | "value"> | undefined {
  const path: unknown[] = [];
  for (let key of steps) {
    trial = child(trial, key);
    const id = idOf(trial);
    if (Array.isArray(value) && id !== undefined && idOf(value[key as number]) !== id) {
      const index = value.findIndex((item) => idOf(item) === id);
      if (index >= 0) key = index;
    }
    if (!has(value, key)) return;
    value = child(value, key);
    path.push(key);
  }
  return { path, value };
}
