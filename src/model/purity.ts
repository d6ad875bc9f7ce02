import { excerpt, warn } from "../dev.js";
import { reviseWith } from "./marks.js";
import type { Meta, Mutation } from "./mutation.js";
import { type Tree, eachChange, isObject } from "./tree.js";

const firstRuns = new WeakMap<Mutation, { before: Tree; print: string }>();

/** A text that differs when the changes differ. Being text, it cannot be changed afterwards. */
function fingerprint(before: Tree, after: Tree): string {
  let print = "";
  eachChange(before, after, (value, path) => {
    const shown = value instanceof Date ? +value : isObject(value) ? "" : String(value);
    print += `${path.map((key) => (isObject(key) ? "" : String(key))).join(".")}=${shown};`;
  });
  return print;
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
    const { after } = reviseWith((claim) => claim.value, first.before, again);
    if (fingerprint(first.before, after) === first.print) return;
  } catch {
    // It did not throw the first time, so this is a difference too.
  }
  warn(
    "impure-recipe",
    "A recipe gave another result when it was replayed. It must be pure: take ids and times " +
      "from task.once(), read no variable that changes, and copy a value that it brought in " +
      `before changing it. The recipe: ${excerpt(mutation.recipe)}`,
  );
}
