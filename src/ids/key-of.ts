import { type TempId, findTempId, isIdentified, registry } from "./registry.js";

const MAX_KEYS = 10_000;

/** The temporary ids that have been used as keys, and have no real id yet. */
const pending = /* @__PURE__ */ new Set<TempId>();
/** For each real id: the temporary one that its row was first shown with. */
const firstKeys = /* @__PURE__ */ new Map<string, string>();
let registryVersion = 0;

function noteRealIds(): void {
  registryVersion = registry.version;
  for (const temp of pending) {
    if (findTempId(temp.id) !== temp || isIdentified(temp)) pending.delete(temp);
    if (isIdentified(temp)) firstKeys.set(String(temp.realId), String(temp.id));
  }
  const [oldest] = firstKeys.keys();
  if (firstKeys.size > MAX_KEYS) firstKeys.delete(oldest!);
}

/**
 * A key for a row of a list that stays the same when its temporary id turns real, so that the row
 * keeps its DOM and its focus.
 *
 * @example
 * html`${repeat(todos, (todo) => keyOf(todo.id), todoRow)}`;
 */
export function keyOf(id: string | number): string {
  const temp = findTempId(id);
  if (temp) pending.add(temp);
  if (isIdentified(temp) || registryVersion !== registry.version) noteRealIds();
  return firstKeys.get(String(id)) ?? String(id);
}
