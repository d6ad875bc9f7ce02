import { isObject } from "../model/tree.js";

function tagged(this: Record<string, unknown>, key: string, converted: unknown): unknown {
  // By now `toJSON` has made text of a date.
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

/** A value as JSON that `query/served.ts` reads, and that cannot end a script element. Throws on a cycle. */
export function encode(value: unknown): string {
  return JSON.stringify(value, tagged).replaceAll("<", "\\u003c");
}
