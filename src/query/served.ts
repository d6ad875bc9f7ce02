/** How data that a server has loaded gets to the views that it renders, and to the browser. */
import type { DefaultedQueryObserverOptions, QueryClient } from "@tanstack/query-core";
import { fromTagged } from "../model/tagged.js";
import { firstDraw } from "../reads/first-draw.js";

/** What a resource makes of some arguments. */
export interface Target {
  readonly hash: string;
  readonly options: DefaultedQueryObserverOptions;
  readonly args: unknown[];
  readonly isInfinite: boolean;
}

/** One call of `renderWithData`. */
export interface Request {
  readonly client: QueryClient;
  /** The data, if that has come. Otherwise it is asked for. */
  read(target: Target): unknown;
  /** All that the render under way has been given. */
  readonly shown: ReadonlyMap<string, { readonly target: Target; readonly data: unknown }>;
  /** Asks for it once, whoever else does. */
  load(target: Target): Promise<unknown>;
}

/** `marea/ssr` sets this to give the request that the running code belongs to. */
export const server: { request?: () => Request | undefined } = {};

/** Whether this is neither a page nor a worker of one. The DOM that Lit brings to Node has no window. */
export const isServer = (): boolean =>
  !globalThis.document?.defaultView && !("importScripts" in globalThis);

/** Loads a target into a client's cache, unless it is fresh there. */
export function fetchInto(client: QueryClient, target: Target, more?: object): Promise<unknown> {
  const options = { ...target.options, ...more } as never;
  return client[target.isInfinite ? "fetchInfiniteQuery" : "fetchQuery"](options);
}

/** One script of data. A page has one, and gains another with each fragment that is put in it. */
export interface Served {
  readonly number: number;
  readonly data: Map<string, unknown>;
}

const SCRIPT = "script[data-marea]";
const parsed = new WeakMap<Element, Served>();
let scripts = 0;

function read(script: Element): Served | undefined {
  try {
    if (!parsed.has(script)) {
      const data = new Map(fromTagged(script.textContent) as [string, unknown][]);
      parsed.set(script, { data, number: ++scripts });
    }
  } catch {
    // The parser has not got to its end.
  }
  return parsed.get(script);
}

/** A rendering's script follows its outermost elements. */
function scriptAfter(node: Node | undefined): Element | undefined {
  for (; node; node = node.parentNode ?? (node as ShadowRoot).host) {
    for (let next: Element | null = node as Element; (next = next.nextElementSibling);) {
      if (next.matches(SCRIPT)) return next;
    }
  }
}

/** The script that the hydrating element was rendered with, or else the newest that has `hash`. */
export function servedWith(hash: string): Served | undefined {
  if (isServer()) return;
  const all = [...document.querySelectorAll(SCRIPT)].flatMap((script) => read(script) ?? []);
  const own = typeof firstDraw === "object" && scriptAfter(firstDraw);
  if (own) return read(own);
  return all.sort((a, b) => b.number - a.number).find(({ data }) => data.has(hash));
}
