/** How data that a server has loaded gets to the views that it renders, and to the browser. */
import type { QueryClient } from "@tanstack/query-core";
import { fromTagged, isServer, runningView } from "../extension.js";
import type { QuerySpec } from "./spec.js";

/** One call of `renderWithData`. */
export interface ServerRequest {
  readonly client: QueryClient;
  /** Returns the data if it has been loaded. Otherwise this starts the load. */
  read(spec: QuerySpec): unknown;
  /** The data that the current render has been given. */
  readonly shown: ReadonlyMap<string, { readonly spec: QuerySpec; readonly data: unknown }>;
  /** Loads the data. Each query is loaded once for each request. */
  load(spec: QuerySpec): Promise<unknown>;
}

/** `marea/ssr` sets this to give the request that the running code belongs to. */
export const server: { request?: () => ServerRequest | undefined } = {};

/** One script of data. A page has one, and gains another with each fragment that is put in it. */
export interface ServedData {
  readonly number: number;
  readonly data: Map<string, unknown>;
}

const SCRIPT = "script[data-marea]";
const parsed = new WeakMap<Element, ServedData>();
let scriptCount = 0;

function read(script: Element): ServedData | undefined {
  try {
    if (!parsed.has(script)) {
      const data = new Map(fromTagged(script.textContent) as [string, unknown][]);
      scriptCount++;
      parsed.set(script, { data, number: scriptCount });
    }
  } catch {
    // The browser has not parsed the whole script yet.
  }
  return parsed.get(script);
}

/**
 * Finds the data script of the rendering that a node is in. That script follows the rendering's
 * outermost elements.
 */
function scriptAfter(node: Node | undefined): Element | undefined {
  for (; node; node = node.parentNode ?? (node as ShadowRoot).host) {
    for (let next = (node as Element).nextElementSibling; next; next = next.nextElementSibling) {
      if (next.matches(SCRIPT)) return next;
    }
  }
}

/** The script that the hydrating element was rendered with, or else the newest that has `hash`. */
export function servedDataFor(hash: string): ServedData | undefined {
  if (isServer()) return;
  const all = [...document.querySelectorAll(SCRIPT)].flatMap((script) => read(script) ?? []);
  const { firstRender } = runningView;
  const own = typeof firstRender === "object" && scriptAfter(firstRender);
  if (own) return read(own);
  return all.sort((a, b) => b.number - a.number).find(({ data }) => data.has(hash));
}
