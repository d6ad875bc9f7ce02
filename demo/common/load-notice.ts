import { html, nothing } from "marea";
import type { Entry } from "marea/query";

/** Says that an entry is loading, or that its load has failed. The rows that are known stay beside it. */
export function loadNotice(
  what: string,
  entry: Pick<Entry<unknown>, "data" | "error" | "invalidate">,
) {
  if (!entry.error) return entry.data ? nothing : html`<p role="status">Loading ${what}…</p>`;
  return html`
    <p class="error" role="alert">
      Could not load ${what}. ${entry.error.message}
      <sl-button size="small" @click=${() => entry.invalidate()}>Retry</sl-button>
    </p>
  `;
}
