/** Users' data as short texts. A text holds on to nothing, and costs the same for data of any size. */

import { isBranch } from "../model/draft/immer.js";
import { type Path, child, isObject, keysOf } from "../model/tree.js";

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
