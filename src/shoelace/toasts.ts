import { type TemplateResult, html, nothing } from "lit";
import { ref } from "lit/directives/ref.js";
import type { Fault } from "../action/fault.js";
import type { Name } from "../action/name.js";
import type { Module, NameOf } from "../module.js";
import type { Self } from "../store/self.js";
import type { Store } from "../store/store.js";
import { each } from "../view/each.js";
import { cornerRegion, styled } from "./corner.js";

const spaced = /* @__PURE__ */ styled("margin-inline-start: 0.5rem");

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
  const alerts = each(source.model.errors, (fault) => fault.id, toast, dismiss, retry);
  return cornerRegion("toasts", alerts);
}
