/**
 * JSON that also holds dates, maps, sets and the like, each written as `{ "$": type, "v": content
 * }`.
 */
import { isObject } from "./tree.js";

function tagged(this: Record<string, unknown>, key: string, converted: unknown): unknown {
  // Read the original value, since `toJSON` has already turned a date into text.
  const value = this[key];
  if (value instanceof Date) return { $: "Date", v: value.toJSON() };
  if (value instanceof Map) return { $: "Map", v: [...value] };
  if (value instanceof Set) return { $: "Set", v: [...value] };
  if (typeof value === "bigint") return { $: "BigInt", v: String(value) };
  if (typeof value === "number" && !Number.isFinite(value))
    return { $: "Number", v: String(value) };
  return isObject(converted) && "$" in converted
    ? { $: "Object", v: Object.entries(converted) }
    : converted;
}

const REVIVERS: Record<string, (content: never) => unknown> = {
  Date: (time) => new Date(time ?? NaN),
  Map: (entries) => new Map(entries),
  Set: (members) => new Set(members),
  Object: Object.fromEntries,
  BigInt,
  Number,
};

/** The result is safe inside a script element. A value with a cycle throws. */
export function toTagged(value: unknown): string {
  return JSON.stringify(value, tagged).replaceAll("<", "\\u003c");
}

export function fromTagged(text: string): unknown {
  return JSON.parse(text, (_, value) => (value?.$ ? REVIVERS[value.$]!(value.v as never) : value));
}
