/** How data that a server has loaded gets to the views that it renders, and to the browser. */
import type { QueryClient } from "@tanstack/query-core";
import type { Entry } from "./entry.js";

/** One call of `renderWithData`. */
export interface Request {
  readonly client: QueryClient;
  /** The entry's data, if that has come. Otherwise it is asked for. */
  read(entry: Entry): unknown;
}

/** `marea/ssr` sets this to give the request that the running code belongs to. */
export const server: { request?: () => Request | undefined } = {};

/** In the JSON, what is not plain data is `{ "$": type, "v": content }`. `ssr/encode.ts` writes it. */
const REVIVERS: Record<string, (content: never) => unknown> = {
  Date: (time) => new Date(time ?? NaN),
  Map: (entries) => new Map(entries),
  Set: (members) => new Set(members),
  Object: Object.fromEntries,
  BigInt,
  Number,
};

const served = new Map<string, unknown>();
const seen = new WeakSet<Element>();

/** What the page's HTML holds for a query. */
export function servedData(hash: string): unknown {
  for (const script of served.has(hash)
    ? []
    : (globalThis.document?.querySelectorAll("script[data-marea]") ?? [])) {
    if (seen.has(script)) continue;
    seen.add(script);
    const entries = JSON.parse(script.textContent, (_, value) =>
      value?.$ ? REVIVERS[value.$]!(value.v as never) : value,
    );
    for (const [key, data] of entries as [string, unknown][]) served.set(key, data);
  }
  return served.get(hash);
}
