/** The one way that keys are compared: those of `io`, `once` and `tempId`, and an outbox's lanes. */
import { isBranch } from "./draft/immer.js";
import { child, ensure, keysOf } from "./tree.js";

/** Deeper than this, or in a cycle, a branch is compared by identity. */
const MAX_KEY_DEPTH = 8;

const objectNumbers = new WeakMap<object, number>();
let objectCount = 0;

/**
 * Returns a value that can be compared with `===`, or be the key of a `Map`. Plain arrays and
 * objects with the same content give the same text, so `["user", 1]` is one key in every invocation.
 */
export function comparableKey(key: unknown): unknown {
  return isBranch(key) || key instanceof Date ? `\0${describe(key, [])}` : key;
}

export const isSameKey = (a: unknown, b: unknown): boolean =>
  Object.is(comparableKey(a), comparableKey(b));

function describe(value: unknown, ancestors: unknown[]): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (Object(value) !== value) return `${typeof value} ${String(value)}`;
  if (value instanceof Date) return `date ${value.getTime()}`;
  if (!isBranch(value) || ancestors.length > MAX_KEY_DEPTH || ancestors.includes(value)) {
    return `object ${numberOf(value as object)}`;
  }
  const inside = [...ancestors, value];
  const entries = keysOf(value).map(
    (key) => `${describe(key, inside)}:${describe(child(value, key), inside)}`,
  );
  return Array.isArray(value) ? `[${entries.join()}]` : `{${entries.sort().join()}}`;
}

function numberOf(object: object): number {
  return ensure(objectNumbers, object, () => {
    objectCount++;
    return objectCount;
  });
}
