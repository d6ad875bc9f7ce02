/** A model, as the engine sees it. */
export type Tree = Record<string, unknown>;

/** Steps from a model's root: object keys, array indexes, `Map` keys and `Set` members. */
export type Path = readonly unknown[];

/** Immer's own flag for a class whose instances it should draft. */
export const DRAFTABLE = Symbol.for("immer-draftable");

export function isObject(value: unknown): value is Tree {
  return typeof value === "object" && value !== null;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof value.then === "function";
}

/** Whether a recipe can edit inside a value. All else, class instances included, is a leaf. */
export function isBranch(value: unknown): value is object {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return (
    prototype === Object.prototype ||
    prototype === null ||
    Array.isArray(value) ||
    isCollection(value) ||
    DRAFTABLE in value
  );
}

function isCollection(value: unknown): value is Map<unknown, unknown> | Set<unknown> {
  return value instanceof Map || value instanceof Set;
}

export function keysOf(branch: object): unknown[] {
  return isCollection(branch) || Array.isArray(branch) ? [...branch.keys()] : Object.keys(branch);
}

export function has(parent: unknown, key: unknown): boolean {
  return isCollection(parent)
    ? parent.has(key)
    : isObject(parent) && Object.hasOwn(parent, key as string);
}

export function child(parent: unknown, key: unknown): unknown {
  if (parent instanceof Map) return parent.get(key);
  if (parent instanceof Set) return parent.has(key) ? key : undefined;
  return (parent as Tree | null | undefined)?.[key as string];
}

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce(child, root);
}

export function put(branch: object, key: unknown, value: unknown): void {
  if (branch instanceof Map) branch.set(key, value);
  else if (branch instanceof Set) branch.add(value);
  else (branch as Tree)[key as string] = value;
}

export function copy(branch: object): object {
  if (Array.isArray(branch)) return branch.slice();
  if (branch instanceof Map) return new Map(branch);
  if (branch instanceof Set) return new Set(branch);
  // Spreading defines a "__proto__" key, where assigning it would set the prototype.
  return Object.setPrototypeOf({ ...branch }, Object.getPrototypeOf(branch));
}

/**
 * Calls `visit` for each place in `after` that holds something else than it does in `before`.
 * It does not look inside an array item that has merely moved.
 */
export function eachChange(
  before: unknown,
  after: object,
  visit: (value: unknown, path: Path, parent: object) => void,
  path: Path = [],
  seen = new Set<unknown>(),
): void {
  seen.add(after);
  let found = 0;
  let items: Set<unknown> | undefined;
  const enter = (key: unknown, old: unknown, value: unknown): void => {
    const place = [...path, key];
    visit(value, place, after);
    if (!isBranch(value) || seen.has(value)) return;
    // Listing the old items only pays once it is clear that many have shifted.
    if (++found > 2 && Array.isArray(before) && (items ??= new Set(before)).has(value)) return;
    eachChange(old, value, visit, place, seen);
  };

  if (Array.isArray(before) && Array.isArray(after)) {
    for (let i = 0; i < after.length; i++) {
      if (i >= before.length || before[i] !== after[i]) enter(i, before[i], after[i]);
    }
    return;
  }
  for (const key of keysOf(after)) {
    const old = child(before, key);
    const value = child(after, key);
    if (old !== value || !has(before, key)) enter(key, old, value);
  }
}
