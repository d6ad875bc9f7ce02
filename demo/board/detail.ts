import { classMap } from "lit/directives/class-map.js";
import { each, html, nothing } from "marea";
import { bind, submit } from "marea/forms";
import { focusNext, numberOf, titleOf } from "./card.js";
import { cards, remarks, thread } from "./cards.js";
import { COLUMNS, Events, LABELS, type Remark } from "./module.js";
import { board } from "./store.js";

const { dispatch, bound } = board;

const remarkRow = ({ id, author, text }: Remark) => html`
  <li class=${classMap({ card: true, remark: true, pending: remarks(id).validate.pending() })}>
    <b>${author}</b> <span class="text">${text}</span>
  </li>
`;

/** The open card with its comments. It is the board's own row, so it shows every edit of that. */
export function detailPane() {
  const card = cards(board.model.open ?? undefined).data;
  if (!card) return nothing;
  const { id, title, label, column } = card;

  const close = (event: Event): void => {
    dispatch([Events.Open, null]);
    focusNext(event, titleOf(id));
  };
  const send = submit<{ text: string }>(({ text }) => {
    if (text.trim()) dispatch([Events.Comment, { cardId: id, text: text.trim() }]);
    dispatch([Events.TypeRemark, ""]);
  });

  return html`
    <aside aria-labelledby="open-card">
      <header>
        <h2 id="open-card">${title}</h2>
        <sl-icon-button name="x-lg" label="Close the comments" @click=${close}></sl-icon-button>
      </header>
      <div class="details">
        <sl-tag size="small" pill variant=${LABELS[label]}>${label}</sl-tag>
        <span class="place">${numberOf(id)} ${COLUMNS[column]}</span>
      </div>
      <ul>
        ${each(thread(id).data, (remark) => remark.id, remarkRow)}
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
          ${bind(board.model.remark, bound[Events.TypeRemark])}
        ></sl-input>
      </form>
    </aside>
  `;
}
