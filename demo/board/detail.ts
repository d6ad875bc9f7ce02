import { classMap } from "lit/directives/class-map.js";
import { each, html, isTempId, nothing } from "marea";
import { bind, submit } from "marea/forms";
import { focusAfterRender } from "../common/focus.js";
import { numberOf } from "./card.js";
import { COLUMNS, type Card, LABELS, type Remark, db } from "./data.js";
import { cardSelector } from "./focus.js";
import { state } from "./state.js";

function remarkView({ id, author, text }: Remark) {
  const pending = db.remarks.rows(id).validate.pending();
  return html`
    <li class=${classMap({ card: true, remark: true, pending })}>
      <b>${author}</b> <span class="text">${text}</span>
    </li>
  `;
}

function comments({ id: cardId, label, column }: Card, draft: string) {
  const thread = db.remarks.list({ where: { cardId }, order: "id" });
  const isLoaded = isTempId(cardId) || (thread.data && !thread.isPlaceholder);
  const type = (text: string) => state.dispatch(["typeRemark", { cardId, text }]);
  const send = submit<{ text: string }>(({ text }) => {
    if (text.trim()) db.remarks.create({ cardId, text: text.trim() });
    type("");
  });
  return html`
    <div class="details">
      <sl-tag size="small" pill variant=${LABELS[label]}>${label}</sl-tag>
      <span class="place">${numberOf(cardId)} ${COLUMNS[column]}</span>
    </div>
    <p class="note" role="status">${isLoaded ? nothing : "The comments have not loaded yet."}</p>
    <ul>
      ${each(thread.data ?? [], (remark) => remark.id, remarkView)}
    </ul>
    <form @submit=${send}>
      <sl-input
        class="unlabelled"
        label="Comment"
        placeholder="Write a comment"
        name="text"
        size="small"
        maxlength="500"
        autocomplete="off"
        ${bind(draft, type)}
      ></sl-input>
    </form>
  `;
}

/** The open card, with its comments. */
export function detailPane() {
  const { openId, newRemarks } = state.model;
  const card = db.cards.rows(openId ?? undefined).data;
  if (openId === null || (!card && isTempId(openId))) return nothing;
  const draft = newRemarks.find(({ cardId }) => cardId === openId)?.text ?? "";
  const close = (event: Event): void => {
    state.dispatch(["open", null]);
    focusAfterRender(event, card ? cardSelector(openId) : "h1");
  };
  const lostDraft = html`<p class="note" role="alert">${draft && `You had written: ${draft}`}</p>`;
  return html`
    <aside aria-labelledby="open-card">
      <header>
        <h2 id="open-card">${card?.title ?? "This card has been removed"}</h2>
        <sl-icon-button
          library="system"
          name="x-lg"
          label="Close the comments"
          @click=${close}
        ></sl-icon-button>
      </header>
      ${card ? comments(card, draft) : lostDraft}
    </aside>
  `;
}
