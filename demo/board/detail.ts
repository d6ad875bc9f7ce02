import { classMap } from "lit/directives/class-map.js";
import { each, html, nothing } from "marea";
import { bind, submit } from "marea/forms";
import { numberOf } from "./card.js";
import { COLUMNS, LABELS, type Remark, cards, db, remarks, thread } from "./data.js";
import { cardSelector, focusAfterRender } from "./focus.js";
import { state } from "./state.js";

const remarkView = ({ id, author, text }: Remark) => html`
  <li class=${classMap({ card: true, remark: true, pending: remarks(id).validate.pending() })}>
    <b>${author}</b> <span class="text">${text}</span>
  </li>
`;

/** The open card, with its comments. */
export function detailPane() {
  const card = cards(state.model.openId ?? undefined).data;
  if (!card) return nothing;
  const { id: cardId, title, label, column } = card;
  const typed = state.model.newRemarks.find((remark) => remark.cardId === cardId)?.text ?? "";

  const type = (text: string) => state.dispatch(["typeRemark", { cardId, text }]);
  const send = submit<{ text: string }>(({ text }) => {
    if (text.trim()) db.remarks.create({ cardId, text: text.trim() });
    type("");
  });
  const close = (event: Event): void => {
    state.dispatch(["open", null]);
    focusAfterRender(event, cardSelector(cardId));
  };

  return html`
    <aside aria-labelledby="open-card">
      <header>
        <h2 id="open-card">${title}</h2>
        <sl-icon-button
          library="system"
          name="x-lg"
          label="Close the comments"
          @click=${close}
        ></sl-icon-button>
      </header>
      <div class="details">
        <sl-tag size="small" pill variant=${LABELS[label]}>${label}</sl-tag>
        <span class="place">${numberOf(cardId)} ${COLUMNS[column]}</span>
      </div>
      <ul>
        ${each(thread(cardId).data, (remark) => remark.id, remarkView)}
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
          ${bind(typed, type)}
        ></sl-input>
      </form>
    </aside>
  `;
}
