/** Values are compared as their JSON would be, since that is how the server gets them. */
import { type Tree, createUuid, ensure, idHooks, isObject, put } from "../extension.js";

/** Plain JSON makes `{}` of every `Set`, `Map` and file, so any two of them would look the same. */
function stringify(value: unknown, describeFile: (file: Blob) => unknown): string {
  const expand = (_key: string, part: unknown): unknown => {
    if (part instanceof Set || part instanceof Map) return [...part];
    return part instanceof Blob ? describeFile(part) : part;
  };
  return JSON.stringify(value, expand) ?? "null";
}

/** A file's content cannot be read synchronously, so a file is the same only as itself. */
const fileNames = /* @__PURE__ */ new WeakMap<Blob, string>();
const uniqueNameOf = (file: Blob): string => ensure(fileNames, file, createUuid);

function asJson(value: unknown): unknown {
  return JSON.parse(stringify(idHooks?.translate(value) ?? value, uniqueNameOf));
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

/** Copies the fields that a caller has passed, so that the caller may go on changing its objects. */
export function copyFields(call: string, fields: unknown): Tree {
  if (!isObject(fields) || Array.isArray(fields)) {
    throw new TypeError(`${call} takes an object of fields, and got ${String(fields)}.`);
  }
  return copyValue(pickFields(fields, Object.keys(fields)), new Map()) as Tree;
}

const isBuiltInData = (value: object): boolean =>
  value instanceof Date || value instanceof ArrayBuffer || ArrayBuffer.isView(value);

/**
 * Storage drops prototypes, so an object with a `toJSON`, such as a date library's, becomes what
 * that gives. `structuredClone` would not do that, and fails on a framework's reactive proxy.
 */
function copyValue(value: unknown, copies: Map<unknown, unknown>): unknown {
  if (typeof value === "function") return undefined;
  if (!isObject(value) || value instanceof Blob) return value;
  if (copies.has(value)) return copies.get(value);
  if (isBuiltInData(value)) return structuredClone(value);
  if (value instanceof Set) return new Set(copyValue([...value], copies) as unknown[]);
  if (value instanceof Map) return new Map(copyValue([...value], copies) as [unknown, unknown][]);
  if (typeof value.toJSON === "function") return copyValue(value.toJSON(), copies);

  const copy = Array.isArray(value) ? [] : {};
  copies.set(value, copy);
  for (const [key, part] of Object.entries(value)) put(copy, key, copyValue(part, copies));
  return copy;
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
