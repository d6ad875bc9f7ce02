import type { Tree } from "../../extension.js";

/** Puts one more step at the end of an address's path. */
export function rowUrl(url: string, id: unknown): string {
  const step = encodeURIComponent(String(id ?? ""));
  // A browser resolves these, so the request would go to the list, or above it.
  if (["", ".", ".."].includes(step))
    throw new TypeError(`rest: the id "${step}" cannot be a part of an address.`);
  return url.replace(/\/?(?=\?|$)/, () => `/${step}`);
}

/** Adds parameters to an address. A list is a repeated parameter. */
export function queryUrl(url: string, parameters: Tree): string {
  const search = new URLSearchParams();
  for (const [name, given] of Object.entries(parameters)) {
    for (const value of given === undefined ? [] : [given].flat()) {
      search.append(name, value instanceof Date ? value.toJSON() : String(value ?? ""));
    }
  }
  const query = String(search);
  return query ? `${url}${url.includes("?") ? "&" : "?"}${query}` : url;
}
