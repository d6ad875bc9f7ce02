import { excerpt, warn } from "../dev.js";
import { changesOf } from "./changes.js";
import { revise } from "./draft/revise.js";
import { withoutMarking } from "./marks/pending.js";
import type { Meta, Mutation } from "./mutation.js";
import { type Tree, isObject } from "./tree.js";

const firstRuns = new WeakMap<Mutation, { before: Tree; print: string }>();

/** A text that differs when the changes differ. Being text, it cannot be changed afterwards. */
function fingerprint(before: Tree, after: Tree): string {
  const text = (value: unknown): unknown =>
    value instanceof Date ? +value : isObject(value) ? "" : String(value);
  return changesOf({ old: before, value: after })
    .map(({ key, value }) => `${text(key)}=${text(value)}`)
    .join();
}

/** Development only: notes what a recipe did when it first ran. */
export function rememberRun(mutation: Mutation, before: Tree, after: Tree): void {
  firstRuns.set(mutation, { before, print: fingerprint(before, after) });
}

/** Development only: on its first replay, checks that a recipe still does the same to that model. */
export function checkPurity(mutation: Mutation, meta: Meta): void {
  const first = firstRuns.get(mutation);
  if (!first) return;
  firstRuns.delete(mutation);
  try {
    const again = (draft: Tree): unknown => mutation.recipe(draft, meta);
    const { after } = withoutMarking(() => revise(first.before, again));
    if (fingerprint(first.before, after) === first.print) return;
  } catch {
    // The recipe did not throw the first time, so this is a difference too.
  }
  warn(
    "impure-recipe",
    "A recipe gave another result when it was replayed. It must be pure: take ids and times " +
      "from task.once(), read no variable that changes, and change nothing but " +
      `through the draft. The recipe: ${excerpt(mutation.source)}`,
  );
}
