import { html, nothing } from "marea";
import type { RefusedItem } from "marea/outbox";
import { focusNext } from "./card.js";
import { cards } from "./cards.js";
import { type Board, Events } from "./module.js";
import { board, box } from "./store.js";

const { dispatch } = board;

export function undoBar() {
  const { deleted } = board.model;
  // If the server has refused, the card is back by itself.
  if (!deleted || cards(deleted.id).data) return nothing;
  const { column, title, label, rank } = deleted;
  const forget = () => dispatch([Events.Deleted, null]);
  const undo = (event: Event): void => {
    forget();
    dispatch([Events.Create, { column, title, label, rank }]);
    focusNext(event, `[data-column=${column}] .pending .title`);
  };
  return html`
    <div class="deleted">
      <span>Deleted “${title}”</span>
      <sl-button class="undo" size="small" @click=${undo}>Undo</sl-button>
      <sl-icon-button name="x-lg" label="Close" @click=${forget}></sl-icon-button>
    </div>
  `;
}

function refusal({ action: [name, payload], message, retry, discard }: RefusedItem<Board>) {
  const { title, text } = payload as { title?: string; text?: string };
  return html`
    <li>
      <span><b>${name}</b> “${title ?? text}”: ${message}</span>
      <sl-button size="small" @click=${retry}>Send again</sl-button>
      <sl-button size="small" @click=${discard}>Discard</sl-button>
    </li>
  `;
}

/** What the server has refused stays here, in every tab, when its toast has gone. */
export const refusals = () =>
  box.refused.length
    ? html`<ul class="refused" aria-label="Not saved">
        ${box.refused.map(refusal)}
      </ul>`
    : nothing;
