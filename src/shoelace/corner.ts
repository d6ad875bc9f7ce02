/** The corner of the window where toasts and notices show. Several regions stack there. */
import { type TemplateResult, html } from "lit";
import { ref } from "lit/directives/ref.js";

/** Styles an element through the CSS object model, since a content security policy may forbid `style` attributes. */
export function styled(rules: string): (element: Element | undefined) => void {
  return (element) => {
    if (element) (element as HTMLElement).style.cssText = rules;
  };
}

const CORNER = `
  position: fixed; inset: auto 1rem 1rem auto; z-index: var(--sl-z-index-toast, 950);
  display: grid; grid-template-columns: minmax(0, 1fr); gap: 0.5rem; overflow-wrap: anywhere;
  width: min(24rem, 100vw - 2rem); max-height: 50vh; overflow: auto;
`;
const GAP_PX = 8;

/** The regions that show something, from the bottom up. */
const showing = /* @__PURE__ */ new Set<HTMLElement>();
let sizes: ResizeObserver | undefined;

function restack(changes: ResizeObserverEntry[]): void {
  for (const { target, contentRect } of changes) {
    if (contentRect.height) showing.add(target as HTMLElement);
    else showing.delete(target as HTMLElement);
  }
  let below = 0;
  for (const region of showing) {
    region.style.marginBottom = `${below}px`;
    below += region.offsetHeight + GAP_PX;
  }
}

function placeInCorner(region: Element | undefined): void {
  styled(CORNER)(region);
  if (!region || !globalThis.ResizeObserver) return;
  sizes ??= new ResizeObserver(restack);
  sizes.observe(region);
}

/** A dialog or a drawer further out would take these events for its own. */
export const contain = (event: Event): void => event.stopPropagation();

/** The live region is there from the start: one that appears with its text is often not read out. */
export function cornerRegion(part: string, content: unknown): TemplateResult {
  return html`
    <div
      part=${part}
      role="log"
      aria-live="polite"
      ${ref(placeInCorner)}
      @sl-show=${contain}
      @sl-after-show=${contain}
      @sl-hide=${contain}
      @sl-after-hide=${contain}
    >
      ${content}
    </div>
  `;
}
