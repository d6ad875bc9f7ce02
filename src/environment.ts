/** Where Marea is running: in a page, in a page's worker, or on a server. */

/** The stand-in DOM that Lit's renderer brings to Node has a document, but no window behind it. */
export function isPage(): boolean {
  return Boolean(globalThis.document?.defaultView);
}

const isWorker = (): boolean => "importScripts" in globalThis;

export function isServer(): boolean {
  return !isPage() && !isWorker();
}

/**
 * Whether Lit's server renderer made this element. That is a question about one element, since a
 * DOM such as jsdom runs real elements in the same process.
 */
export function isServerElement(element: HTMLElement): boolean {
  return !("parentNode" in element);
}
