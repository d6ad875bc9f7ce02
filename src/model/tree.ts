/** Objects, arrays, `Map`s and `Set`s, handled alike. */

/** A model, as the engine sees it. */
export type Tree = Record<string, unknown>;

/** Steps from a model's root: object keys, array indexes, `Map` keys and `Set` members. */
export type Path = readonly unknown[];

/** How deep a mark can lie, and how deep two values are compared. */
export const MAX_DEPTH = 500;

export function isObject(value: unknown): value is Tree {
  return typeof value === "object" && value !== null;
}

/**
 * Checks the length of the prototype chain, so that a plain object from another realm counts too.
 */
export function isPlain(value: unknown): value is Tree {
  return isObject(value) && !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof value.then === "function";
}

export function isCollection(value: unknown): value is Map<unknown, unknown> | Set<unknown> {
  return value instanceof Map || value instanceof Set;
}

export function idOf(item: unknown): unknown {
  return isObject(item) ? (item.id ?? undefined) : undefined;
}

export function keysOf(branch: object): unknown[] {
  return isCollection(branch) || Array.isArray(branch) ? [...branch.keys()] : Object.keys(branch);
}

/** Like `keysOf`, with an object's symbols. */
export function ownKeys(branch: object): unknown[] {
  return keysOf(branch).concat(Object.getOwnPropertySymbols(branch));
}

/** All that a branch holds, the keys of a `Map` included. */
export function valuesOf(branch: object): Iterable<unknown> {
  if (branch instanceof Map) return [...branch.keys(), ...branch.values()];
  return Array.isArray(branch) || branch instanceof Set ? branch : Object.values(branch);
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

const FIELD = { configurable: true, enumerable: true, writable: true };

export function put(branch: object, key: unknown, value: unknown): void {
  if (Array.isArray(branch)) branch[key as number] = value;
  else if (branch instanceof Map) branch.set(key, value);
  else if (branch instanceof Set) branch.add(value);
  else if (key === "__proto__") Object.defineProperty(branch, key, { ...FIELD, value });
  else Reflect.set(branch, key as string, value);
}

export function copy(branch: object): object {
  if (Array.isArray(branch)) return branch.slice();
  if (branch instanceof Map) return new Map(branch);
  if (branch instanceof Set) return new Set(branch);
  // Spreading defines a "__proto__" key, where assigning it would set the prototype.
  return Object.setPrototypeOf({ ...branch }, Object.getPrototypeOf(branch));
}

/** Replaces, in place, each object that a branch holds with what `next` makes of it. */
export function rewrite(branch: object, next: (value: object) => unknown): void {
  const map = (value: unknown): unknown => (isObject(value) ? next(value) : value);
  if (Array.isArray(branch)) {
    for (let i = 0; i < branch.length; i++) if (isObject(branch[i])) branch[i] = next(branch[i]);
    return;
  }
  const entries = ownKeys(branch).map((key) => [map(key), map(child(branch, key))]);
  if (isCollection(branch)) branch.clear();
  for (const [key, value] of entries) put(branch, key, value);
}

/** The value under a key of a map, which is made at first use. */
export function ensure<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}
