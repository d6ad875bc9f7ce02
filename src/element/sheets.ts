import type { CSSResult, CSSResultOrNative } from "lit";
import { ensure } from "../model/tree.js";

const copies = new WeakMap<Document, Map<CSSResultOrNative, CSSStyleSheet>>();

/** A sheet can be used only in the document that made it, so an iframe or a popup gets a copy. */
function sheetFor(style: CSSResultOrNative, where: Document): CSSStyleSheet | undefined {
  const isNative = "cssRules" in style;
  if (where === document) return isNative ? style : (style as CSSResult).styleSheet;
  return ensure(
    ensure(copies, where, () => new Map()),
    style,
    () => {
      const sheet = new where.defaultView!.CSSStyleSheet();
      sheet.replaceSync(
        isNative ? [...style.cssRules].map((rule) => rule.cssText).join("") : style.cssText,
      );
      return sheet;
    },
  );
}

/** Adds styles to the root that a node is in, unless they are there. */
export function adoptAround(node: Node, styles: readonly CSSResultOrNative[]): void {
  const { adoptedStyleSheets: sheets } = node.getRootNode() as Partial<ShadowRoot>;
  if (!sheets || !node.ownerDocument!.defaultView) return;
  for (const style of styles) {
    const sheet = sheetFor(style, node.ownerDocument!);
    if (sheet && !sheets.includes(sheet)) sheets.push(sheet);
  }
}
