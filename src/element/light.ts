import type { CSSResult, CSSResultOrNative } from "lit";

/** With no shadow root of its own, an element's styles go to the document or root that it is in. */
export function adoptAround(element: HTMLElement, styles: readonly CSSResultOrNative[]): void {
  const root = element.getRootNode() as Document | ShadowRoot;
  for (const style of styles) {
    const sheet = style instanceof CSSStyleSheet ? style : (style as CSSResult).styleSheet;
    if (sheet && !root.adoptedStyleSheets.includes(sheet)) root.adoptedStyleSheets.push(sheet);
  }
}
