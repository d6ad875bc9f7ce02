/** Copies the fields that a caller has passed, so that the caller may go on changing its objects. */
import { type Tree, isObject, put } from "../../extension.js";
import { pickFields } from "../values.js";

/** `call` is how an error names the call that was given the fields. */
export function copyFields(call: string, fields: unknown): Tree {
  if (!isObject(fields) || Array.isArray(fields)) {
    throw new TypeError(`${call} takes an object of fields, and got ${String(fields)}.`);
  }
  return copyValue(pickFields(fields, Object.keys(fields)), new Map()) as Tree;
}

/** Copies a command's input, which may be any value. */
export const copyInput = (input: unknown): unknown => copyValue(input, new Map());

const isBuiltInData = (value: object): boolean =>
  value instanceof Date || value instanceof ArrayBuffer || ArrayBuffer.isView(value);

/**
 * An object with a `toJSON` method, such as a date library's, is replaced by that method's result,
 * since it would lose the method in storage. `structuredClone` does not do this, and it fails on a
 * framework's reactive proxy. `copies` has the objects copied so far, in case one contains itself.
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
