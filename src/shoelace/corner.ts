/** The corner of the window where toasts and notices show. Several regions stack there. */
import { type TemplateResult, html } from "lit";
import { ref } from "lit/directives/ref.js";
import { focusedElement } from "./focus.js";

/** Styles an element through the CSS object model, since a content security policy may forbid `style` attributes. */
export function styled(rules: string): (element: Element | undefined) => void {
  return (element) => {
    if (element) (element as HTMLElement).style.cssText = rules;
  };
}

const CORNER = `
  position: fixed; inset: auto 1rem 1rem auto; z-index: var(--sl-z-index-toast, 950);
  display: grid; grid-template-columns: minmax(0, 1fr); gap: 0.5rem; overflow-wrap: anywhere;
  width: min(24rem, 100vw - 2rem); max-height: 42vh; overflow: auto;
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
  // The regions are laid out after the observer's turn, or it would report a loop.
  requestAnimationFrame(dodgeFocus);
  stack();
}

/** Whether the regions stand in the upper corner, to be out of the way of the focus. */
let isAtTop = false;

function stack(): void {
  let offset = 0;
  for (const region of showing) {
    region.style.inset = isAtTop ? "1rem 1rem auto auto" : "auto 1rem 1rem auto";
    region.style.margin = `${offset}px 0`;
    offset += region.offsetHeight + GAP_PX;
  }
}

function coversFocus(): boolean {
  const focused = focusedElement();
  if (!focused || focused === document.body) return false;
  const { top, bottom, left, right } = focused.getBoundingClientRect();
  return [...showing].some((region) => {
    const box = region.getBoundingClientRect();
    return top < box.bottom && bottom > box.top && left < box.right && right > box.left;
  });
}

/** Uses the lower corner, unless that hides the focused control and the upper one does not. */
function dodgeFocus(): void {
  if (!showing.size || [...showing].some((region) => region.matches(":focus-within, :hover")))
    return;
  for (const choice of [false, true, false]) {
    isAtTop = choice;
    stack();
    if (!coversFocus()) return;
  }
}

/** The browser scrolls to a control after it has focused it. A move within a shadow root shows only as a key. */
function dodgeSoon(): void {
  if (showing.size) requestAnimationFrame(dodgeFocus);
}

function placeInCorner(region: Element | undefined): void {
  styled(CORNER)(region);
  if (!region || !globalThis.ResizeObserver) return;
  sizes ??= new ResizeObserver(restack);
  sizes.observe(region);
  for (const type of ["focusin", "keydown"]) addEventListener(type, dodgeSoon, { capture: true });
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
