/** Users' data as short texts. A text holds on to nothing, and costs the same for data of any size. */
import { matcher } from "../model/changes.js";
import { isBranch } from "../model/draft/immer.js";
import { type Path, child, idOf, isObject, keysOf } from "../model/tree.js";

const clip = (text: string, most: number): string =>
  text.length > most ? `${text.slice(0, most)}…` : text;

/** `room` is about how many letters it may take. */
export function preview(value: unknown, room = 120): string {
  if (typeof value === "string") return JSON.stringify(clip(value, Math.max(room, 20)));
  if (typeof value === "function") return "function";
  if (!isObject(value)) return String(value);
  if (value instanceof Error) return `${value.name}: ${clip(value.message, 300)}`;
  if (value instanceof Date) return value.toJSON() ?? "Invalid Date";
  if (value instanceof Element) return `<${value.localName}>`;
  if (!isBranch(value)) return (value as object).constructor?.name ?? "Object";

  const isList = Array.isArray(value) || value instanceof Set;
  const parts: string[] = [];
  for (const key of Array.isArray(value) ? value.keys() : keysOf(value)) {
    const name = isList ? "" : `${isObject(key) ? "{…}" : String(key)}: `;
    const part = room > 0 ? name + preview(child(value, key), room - name.length - 8) : "…";
    parts.push(part);
    if (room <= 0) break;
    room -= part.length + 2;
  }
  return isList ? `[${parts.join(", ")}]` : `{ ${parts.join(", ")} }`;
}

export const pathText = (path: Path): string =>
  path
    .map((key, i) => (typeof key === "string" ? (i ? `.${key}` : key) : `[${preview(key)}]`))
    .join("");

const MOST_CHANGES = 12;

/** The first places that differ, as `rows[2].done: false → true`. */
export function differences(
  old: unknown,
  value: unknown,
  path: Path = [],
  found: string[] = [],
): string[] {
  if (Object.is(old, value) || found.length >= MOST_CHANGES) return found;
  const where = pathText(path);
  if (
    !isBranch(old) ||
    !isBranch(value) ||
    Array.isArray(old) !== Array.isArray(value) ||
    path.length > 8
  ) {
    found.push(`${where}: ${preview(old, 60)} → ${preview(value, 60)}`);
  } else if (Array.isArray(old) && Array.isArray(value)) {
    const earlier = matcher(old, value);
    for (let i = 0; i < value.length && found.length < MOST_CHANGES; i++) {
      if (value[i] === old[i]) continue;
      if (earlier(i) === undefined) found.push(`${where}: added ${preview(value[i], 60)}`);
      else differences(earlier(i), value[i], [...path, i], found);
    }
    const kept = old.length > value.length && new Set(value.map((item) => idOf(item) ?? item));
    const gone = kept ? old.filter((item) => !kept.has(idOf(item) ?? item)) : [];
    if (gone.length)
      found.push(`${where}: removed ${preview(gone.length > 1 ? gone : gone[0], 60)}`);
  } else {
    for (const key of new Set([...keysOf(old), ...keysOf(value)]))
      if (path.length || key !== "errors")
        differences(child(old, key), child(value, key), [...path, key], found);
  }
  return found;
}
