/** Values are compared as their JSON would be, since that is how the server gets them. */
import { type Tree, createUuid, ensure, idHooks, isObject } from "../extension.js";

/** Plain JSON makes `{}` of every `Set`, `Map` and file, so any two of them would look the same. */
function stringify(value: unknown, describeFile: (file: Blob) => unknown): string {
  const expand = (_key: string, part: unknown): unknown => {
    if (part instanceof Set || part instanceof Map) return [...part];
    return part instanceof Blob ? describeFile(part) : part;
  };
  return JSON.stringify(value, expand) ?? "null";
}

/** A file's content cannot be read synchronously, so a file is the same only as itself. */
const fileIds = /* @__PURE__ */ new WeakMap<Blob, string>();
const idOfFile = (file: Blob): string => ensure(fileIds, file, createUuid);

function asJson(value: unknown): unknown {
  return JSON.parse(stringify(idHooks?.translate(value) ?? value, idOfFile));
}

/** The order of keys does not count, since a database may give an object back in another order. */
function isSameJson(a: unknown, b: unknown): boolean {
  if (!isObject(a) || !isObject(b)) return a === b;
  const keys = Object.keys(a);
  if (Array.isArray(a) !== Array.isArray(b) || keys.length !== Object.keys(b).length) return false;
  return keys.every((key) => isSameJson(a[key], b[key]));
}

export function isSameValue(a: unknown, b: unknown): boolean {
  return a === b || isSameJson(asJson(a), asJson(b));
}

export function isAmong(values: readonly unknown[] | undefined, value: unknown): boolean {
  return !!values?.some((other) => isSameValue(other, value));
}

/** A stamp is a field that the server sets by itself. It is known by its name, such as `updatedAt` or `date_created`. */
export function isStamp(field: string): boolean {
  return /^(last|date)?_?(created|updated|modified)/i.test(field);
}

/** Returns an object with just the fields that pass the test. */
export function filterFields(fields: Tree, test: (name: string, value: unknown) => unknown): Tree {
  return Object.fromEntries(Object.entries(fields).filter(([name, value]) => test(name, value)));
}

/** Returns the named fields of a row, with `null` for those that it lacks. */
export function pickFields(row: Tree, names: readonly string[]): Tree {
  return Object.fromEntries(names.map((name) => [name, row[name] ?? null]));
}

/**
 * The idempotency key of one request: the edit's uuid, with a hash of what is sent mixed into its
 * last eight digits. So it is still a valid UUID, and changes when the fields or the version do.
 */
export function requestKey(uuid: string, content: unknown): string {
  const FNV_PRIME = 16_777_619;
  let hash = parseInt(uuid.slice(-8), 16);
  // The key must be the same after a reload, so here a file goes by its name and size.
  const text = stringify(content, (file) => [(file as File).name, file.size]);
  for (const character of text) {
    hash = Math.imul(hash ^ character.codePointAt(0)!, FNV_PRIME);
  }
  return uuid.slice(0, -8) + (hash >>> 0).toString(16).padStart(8, "0");
}
