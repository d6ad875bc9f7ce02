import { isObject } from "../model/tree.js";

const DEEPEST = 100;

/** A copy that JSON can carry, which is how the extension moves state to its panel. */
export function plain(root: unknown): unknown {
  /** The objects that are being copied, and those that lead to a cycle. Copied again, these would multiply. */
  const circular = new Set<unknown>();
  let cuts = 0;

  const copy = (value: unknown, depth: number): unknown => {
    if (typeof value === "bigint") return `${value}n`;
    if (typeof value === "symbol") return String(value);
    if (!isObject(value)) return typeof value === "function" ? undefined : value;
    if (value instanceof Date) return value.toJSON();
    if (value instanceof Error) return `${value.name}: ${value.message}`;
    if (circular.has(value) || depth > DEEPEST) {
      cuts++;
      return depth > DEEPEST ? "[Deep]" : "[Circular]";
    }
    const before = cuts;
    const inner = (item: unknown): unknown => copy(item, depth + 1);
    circular.add(value);
    const result =
      Array.isArray(value) || value instanceof Map || value instanceof Set
        ? Array.from(value as Iterable<unknown>, inner)
        : Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item)]));
    if (cuts === before) circular.delete(value);
    return result;
  };
  return copy(root, 0);
}
