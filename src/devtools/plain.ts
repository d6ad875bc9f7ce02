import { isObject } from "../model/tree.js";

/** A copy that JSON can carry, which is how the extension moves state to its panel. */
export function plain(value: unknown, open: unknown[] = []): unknown {
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "symbol") return String(value);
  if (!isObject(value)) return typeof value === "function" ? undefined : value;
  if (open.includes(value)) return "[Circular]";
  if (value instanceof Date) return value.toJSON();
  if (value instanceof Error) return `${value.name}: ${value.message}`;
  const inner = (item: unknown): unknown => plain(item, [...open, value]);
  if (Array.isArray(value) || value instanceof Map || value instanceof Set) {
    return Array.from(value as Iterable<unknown>, inner);
  }
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item)]));
}
