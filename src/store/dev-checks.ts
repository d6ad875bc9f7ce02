/** Development only: warnings for mistakes that would otherwise go unnoticed. */
import { warn } from "../dev.js";
import { isBranch } from "../model/draft/immer.js";
import { type Tree, child, copy, isObject, keysOf, valuesOf } from "../model/tree.js";

/**
 * The edit distance: how many letters must be inserted, removed or changed to turn one word into
 * the other.
 */
function distance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, i) => i);
  for (const letter of a) {
    const above = row;
    row = [above[0]! + 1];
    for (let i = 0; i < b.length; i++)
      row.push(Math.min(row[i]! + 1, above[i + 1]! + 1, above[i]! + +(letter !== b[i])));
  }
  return row.at(-1)!;
}

/** `known` has the right names, with spaces between. */
export function warnOfUnknown(where: string, options: unknown, known: string): void {
  const names = known.split(" ");
  for (const name of isObject(options) ? Object.keys(options) : []) {
    if (names.includes(name)) continue;
    const [nearest] = names.toSorted((a, b) => distance(name, a) - distance(name, b));
    warn("unknown-option", `${where}: "${name}" is no option. Did you mean "${nearest}"?`);
  }
}

/**
 * At most this many branches of a model are watched, from the top down, and `MODELS` models at a
 * time.
 */
const BRANCHES = 500;
const MODELS = 20;
const watched = new Set<Tree>();

/**
 * Warns if a model that code has just been handed is changed in place before `schedule` calls back.
 * Freezing it would freeze the user's own values, and a proxy would change the identity of its rows.
 */
export function watchForChanges(
  label: string,
  model: Tree,
  schedule: (check: () => void) => unknown = queueMicrotask,
): void {
  if (watched.has(model) || watched.size >= MODELS) return;
  watched.add(model);
  const copies = new Map<object, object>([[model, copy(model)]]);
  for (const branch of copies.keys()) {
    for (const inner of valuesOf(branch)) {
      if (copies.size >= BRANCHES) break;
      if (isBranch(inner) && !copies.has(inner)) copies.set(inner, copy(inner));
    }
  }
  const differs = ([now, was]: [object, object]): boolean =>
    keysOf(now).length !== keysOf(was).length ||
    keysOf(was).some((key) => !Object.is(child(now, key), child(was, key)));
  schedule(() => {
    watched.delete(model);
    if (![...copies].some(differs)) return;
    warn(
      "changed-model",
      `${label}: self.model, or a part of it, was changed directly, which no view hears of and nothing can take back. Change the draft of produce().`,
    );
  });
}
