import { LitElement, type TemplateResult, css, html } from "lit";
import { DEV, warn } from "../dev.js";
import { type Facet, type Scope, createScope, page } from "../scope/scope.js";
import { findAbove } from "./ancestors.js";

/**
 * Keeps distributed actions and the regulator inside itself: nothing enters and nothing leaves.
 *
 * @tag marea-scope
 * @attr {"broadcast" | "regulator"} only - Isolates just that, and lets the other through.
 * @slot - The elements that share the scope.
 */
export class MareaScope extends LitElement {
  static override styles = css`
    :host {
      display: contents;
    }
  `;

  /** @internal */
  protected override render(): TemplateResult {
    return html`<slot></slot>`;
  }
}

if (!customElements.get("marea-scope")) customElements.define("marea-scope", MareaScope);

/**
 * The scope that an element is in. This goes by tag and attribute, so a scope from any copy of
 * Marea counts.
 */
export function scopeAround(element: Element, facet: Facet): Scope {
  const other = facet === "broadcast" ? "regulator" : "broadcast";
  const boundary = findAbove(element, (at) => {
    if (at.localName !== "marea-scope") return false;
    const only = at.getAttribute("only");
    if (DEV && only && only !== facet && only !== other) {
      warn("scope-only", `<marea-scope only="${only}">: use "broadcast" or "regulator".`);
    }
    return only !== other;
  });
  if (!boundary) return page;
  if (!page.scopes.has(boundary)) page.scopes.set(boundary, createScope());
  return page.scopes.get(boundary)!;
}
