import { type TemplateResult, html, nothing } from "lit";
import { ref } from "lit/directives/ref.js";
import type { Fault } from "../action/fault.js";
import type { Name } from "../action/name.js";
import type { Module, NameOf } from "../module.js";
import type { Self } from "../store/self.js";
import type { Store } from "../store/store.js";
import { each } from "../view/each.js";

/** Through the CSS object model, since a content security policy may forbid `style` attributes. */
const styled = (rules: string) => (element: Element | undefined) => {
  if (element) (element as HTMLElement).style.cssText = rules;
};

const corner = styled(`
  position: fixed; inset: auto 1rem 1rem auto; z-index: var(--sl-z-index-toast, 950);
  display: grid; gap: 0.5rem; width: min(24rem, 100vw - 2rem); max-height: 50vh; overflow: auto;
`);
const spaced = styled("margin-inline-start: 0.5rem");

/** The regions that show something, from the bottom up. */
const showing = new Set<HTMLElement>();
let sizes: ResizeObserver | undefined;

function restack(changes: ResizeObserverEntry[]): void {
  for (const { target, contentRect } of changes)
    showing[contentRect.height ? "add" : "delete"](target as HTMLElement);
  let below = 0;
  for (const region of showing) {
    region.style.marginBottom = `${below}px`;
    below += region.offsetHeight + 8;
  }
}

function stack(region: Element | undefined): void {
  corner(region);
  if (region && globalThis.ResizeObserver) (sizes ??= new ResizeObserver(restack)).observe(region);
}

/** A dialog or a drawer around the toasts would take these events for its own. */
const contain = (event: Event): void => event.stopPropagation();

function toast(
  fault: Fault,
  dismiss: (fault: Fault) => void,
  retry: readonly Name[],
): TemplateResult {
  return html`
    <sl-alert part="toast" variant="danger" open closable @sl-hide=${() => dismiss(fault)}>
      ${fault.message}
      ${
        retry.includes(fault.action)
          ? html`<sl-button size="small" ${ref(spaced)} @click=${fault.retry}>Retry</sl-button>`
          : nothing
      }
    </sl-alert>
  `;
}

/**
 * Shows the `model.errors` of an element or a store as alerts that can be dismissed, and that
 * screen readers announce. `retry` lists the actions that are safe to offer again.
 *
 * @example
 * html`<main>…</main>${toasts(self, { retry: [Events.Load] })}`;
 */
export function toasts<M extends Module>(
  source: Self<M> | Store<M>,
  { retry = [] }: { retry?: readonly NameOf<M>[] } = {},
): TemplateResult {
  const { dismiss } = "actions" in source ? source.actions : source;
  // The live region is there from the start: one that appears with its text is often not read out.
  return html`
    <div
      part="toasts"
      role="log"
      aria-live="polite"
      ${ref(stack)}
      @sl-show=${contain}
      @sl-after-show=${contain}
      @sl-hide=${contain}
      @sl-after-hide=${contain}
    >
      ${each(source.model.errors, (fault) => fault.id, toast, dismiss, retry)}
    </div>
  `;
}
