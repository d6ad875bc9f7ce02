import type { Tree } from "./tree.js";

/** The user's part of a model: the keys in `pick`, or all, and never `errors`. */
export function picked(model: object, pick?: readonly PropertyKey[]): Tree {
  const wanted = (key: string): boolean => key !== "errors" && (pick?.includes(key) ?? true);
  return Object.fromEntries(Object.entries(model).filter(([key]) => wanted(key)));
}

/** `model`, with the given top-level keys as they are in `source`. */
export function withKeys(model: object, source: Tree, keys: readonly string[]): Tree {
  const entries = new Map(Object.entries(model));
  for (const key of keys) {
    if (Object.hasOwn(source, key)) entries.set(key, source[key]);
    else entries.delete(key);
  }
  return Object.fromEntries(entries);
}

export function checkPick(where: string, pick: unknown): void {
  if (pick !== undefined && !Array.isArray(pick)) {
    throw new TypeError(`${where}: pick is a list of the model's keys.`);
  }
}
