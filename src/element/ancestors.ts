import type { Module } from "../module.js";
import type { MareaElement } from "./options.js";

/** Every copy of Marea puts this on its elements. */
export const BRAND = Symbol.for("marea.element");

/** The nearest element above a node that passes the test, across shadow roots. */
export function findAbove(node: Node, test: (element: Element) => boolean): Element | undefined {
  for (let at: Node | null | undefined = node; at;) {
    // A link has a `host` too, so ask what kind of node this is.
    at = at.nodeType === Node.DOCUMENT_FRAGMENT_NODE ? (at as ShadowRoot).host : at.parentNode;
    if (at?.nodeType === Node.ELEMENT_NODE && test(at as Element)) return at as Element;
  }
  return undefined;
}

/**
 * Finds the nearest Marea element above a node, across shadow roots.
 *
 * @example
 * closest<Board>(button, "x-board")?.dispatch([Events.Refresh]);
 */
export function closest<
  M extends Module = { Model: object; Actions: readonly [PropertyKey, unknown?] },
>(node: Node, tag?: string): MareaElement<M> | null {
  const name = tag?.toLowerCase();
  const found = findAbove(node, (at) => BRAND in at && (!name || at.localName === name));
  return (found as MareaElement<M> | undefined) ?? null;
}
