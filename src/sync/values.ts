/** Values are compared as their JSON would be, since that is how the server gets them. */
import { type Tree, createUuid, ensure, has, idHooks, isObject, put } from "../extension.js";
import { compareVersions, tidied } from "../query/for-sync.js";

/** Plain JSON makes `{}` of every `Set`, `Map` and file, so any two of them would look the same. */
export function stringify(
  value: unknown,
  describeFile: (file: Blob) => unknown = idOfFile,
): string {
  const expand = (_key: string, part: unknown): unknown => {
    if (part instanceof Set || part instanceof Map) return [...part];
    if (typeof part === "bigint") return String(part);
    return part instanceof Blob ? describeFile(part) : part;
  };
  return JSON.stringify(value, expand) ?? "null";
}

/** A file's content cannot be read synchronously, so a file is the same only as itself. */
const fileIds = /* @__PURE__ */ new WeakMap<Blob, string>();
const idOfFile = (file: Blob): string => ensure(fileIds, file, createUuid);

function asJson(value: unknown): unknown {
  const real = idHooks?.translate(value) ?? value;
  return typeof real === "string" ? real : JSON.parse(stringify(real));
}

/** The order of keys does not count, since a database may give an object back in another order. */
function isSameJson(a: unknown, b: unknown, isSameLeaf: typeof Object.is): boolean {
  if (!isObject(a) || !isObject(b)) return isSameLeaf(a, b);
  const keys = Object.keys(a);
  if (Array.isArray(a) !== Array.isArray(b) || keys.length !== Object.keys(b).length) return false;
  return keys.every((key) => isSameJson(a[key], valueIn(b, key), isSameLeaf));
}

export function isSameValue(a: unknown, b: unknown): boolean {
  return a === b || isSameJson(asJson(a), asJson(b), Object.is);
}

/**
 * Whether `b` may be what a server has made of `a`. Texts are compared trimmed, numbers and dates by
 * their value, and a list of ids in any order.
 */
export function isSameTidied(a: unknown, b: unknown): boolean {
  const inOrder = (value: unknown): unknown =>
    Array.isArray(value) && !value.some(isObject) ? value.map(tidied).sort() : value;
  const isSameLeaf = (one: unknown, other: unknown): boolean => {
    if (isObject(one) || isObject(other)) return false;
    return tidied(one ?? "") === tidied(other ?? "") || compareVersions(one, other) === "same";
  };
  return a === b || isSameJson(inOrder(asJson(a)), inOrder(asJson(b)), isSameLeaf);
}

/** A field may be named `constructor`, which every object seems to have. */
export function valueIn(row: Tree | null | undefined, field: string): unknown {
  return has(row, field) ? row![field] : undefined;
}

export const isEmpty = (fields: object): boolean => Object.keys(fields).length === 0;

/** Returns an object with just the fields that pass the test. */
export function filterFields(fields: Tree, test: (name: string, value: unknown) => unknown): Tree {
  const passed: Tree = {};
  for (const name of Object.keys(fields)) {
    if (test(name, fields[name])) put(passed, name, fields[name]);
  }
  return passed;
}

/** Returns the fields of `row` that `other` has too. */
export const fieldsAlsoIn = (row: Tree, other: Tree): Tree =>
  filterFields(row, (field) => has(other, field));

/** Returns the fields of `row` that `other` lacks. */
export const fieldsNotIn = (row: Tree, other: Tree): Tree =>
  filterFields(row, (field) => !has(other, field));

/** Returns the named fields of a row, with `null` for those that it lacks. */
export function pickFields(row: Tree, names: readonly string[]): Tree {
  return Object.fromEntries(names.map((name) => [name, valueIn(row, name) ?? null]));
}

export const isFile = (value: unknown): boolean =>
  Array.isArray(value) ? value.some((item) => item instanceof Blob) : value instanceof Blob;

/** FNV-1a. */
export function hashOf(text: string, seed: number): string {
  const FNV_PRIME = 16_777_619;
  let hash = seed;
  for (const character of text) hash = Math.imul(hash ^ character.codePointAt(0)!, FNV_PRIME);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

/**
 * The idempotency key of one request: the edit's uuid, with a hash of what is sent mixed into its
 * last eight digits. So it is still a valid UUID, and changes when the fields or the version do.
 */
export function requestKey(uuid: string, content: unknown): string {
  // The key must be the same after a reload, so here a file goes by its name and size.
  const text = stringify(content, (file) => [(file as File).name, file.size]);
  return uuid.slice(0, -8) + hashOf(text, parseInt(uuid.slice(-8), 16));
}
