import { classMap } from "lit/directives/class-map.js";
import { State, html, isTempId, nothing } from "marea";
import { bind } from "marea/forms";
import { COLUMNS, type Card, LABELS, ORDER, cards, db } from "./data.js";
import { cardSelector, focusAfterRender } from "./focus.js";
import { rankBefore, state } from "./state.js";

const AUTOSAVE_MS = 400;

export const numberOf = (id: number): string => (isTempId(id) ? "" : `#${id}`);

/** The title saves as the user types. While it has the focus, no other change can alter its text. */
function titleField(card: Card, typed: string | undefined) {
  const begin = () => state.dispatch(["rename", { base: card, title: card.title }]);
  const end = () => state.dispatch(["rename", null]);
  const type = (text: string) => {
    const { base = card } = state.model.renaming ?? {};
    const title = text.replaceAll("\n", " ");
    if (title.trim())
      db.cards.update(card.id, { title: title.trim() }, { base, delay: AUTOSAVE_MS });
    return state.dispatch(["rename", { base, title }]);
  };
  const leaveOnEnter = (event: KeyboardEvent): void => {
    if (event.isComposing || (event.key !== "Enter" && event.key !== "Escape")) return;
    event.preventDefault();
    end();
    focusAfterRender(event, cardSelector(card.id));
  };
  // The hidden copy of the text gives the field its height.
  return html`
    <div class="title">
      <span aria-hidden="true">${typed ?? card.title}</span>
      <textarea
        aria-label="Title"
        rows="1"
        maxlength="120"
        ${bind(typed ?? card.title, type)}
        @focus=${begin}
        @blur=${end}
        @keydown=${leaveOnEnter}
      ></textarea>
    </div>
  `;
}

function moveButton({ id, title, column: from }: Card, step: number, icon: string) {
  const column = ORDER[ORDER.indexOf(from) + step];
  if (!column) return nothing;
  const move = (event: MouseEvent): void => {
    if (isSecondClick(event)) return;
    db.cards.update(id, { column, rank: rankBefore() });
    focusAfterRender(event, cardSelector(id));
  };
  const label = `Move “${title}” to ${COLUMNS[column]}`;
  return html`<sl-icon-button name=${icon} label=${label} @click=${move}></sl-icon-button>`;
}

/** The second click of a double click lands on the card that has moved up. */
const isSecondClick = (event: MouseEvent): boolean => event.detail > 1;

export function cardView(card: Card) {
  const { id, title } = card;
  const { renaming, selectedIds } = state.model;
  const typed = renaming?.base.id === id ? renaming.title : undefined;
  const marks = cards(id).validate;
  const activity = marks.is(State.Adding) ? "Adding…" : marks.contains() && "Saving…";

  const select = (isSelected: boolean) => {
    const others = selectedIds.filter((other) => other !== id);
    return state.dispatch(["select", isSelected ? [...others, id] : others]);
  };
  const open = (event: Event): void => {
    state.dispatch(["open", id]);
    focusAfterRender(event, "aside sl-input");
  };
  const remove = (event: MouseEvent): void => {
    if (isSecondClick(event)) return;
    db.cards.remove(id);
    focusAfterRender(event, `#${card.column}`);
  };

  return html`
    <li
      data-id=${id}
      class=${classMap({ card: true, pending: !!activity })}
      tabindex="-1"
      draggable=${typed === undefined}
      @dragstart=${(event: DragEvent) => event.dataTransfer!.setData("text/plain", `${id}`)}
    >
      <input
        type="checkbox"
        aria-label="Select “${title}”"
        ${bind(selectedIds.includes(id), select)}
      />
      ${titleField(card, typed)}
      <div class="details">
        <sl-tag size="small" pill variant=${LABELS[card.label]}>${card.label}</sl-tag>
        <span class="number">${numberOf(id)}</span>
        <span class="activity">${activity || nothing}</span>
        <sl-icon-button
          name="chat-left-text"
          label="Comments on “${title}”"
          @click=${open}
        ></sl-icon-button>
        ${moveButton(card, -1, "arrow-left")} ${moveButton(card, 1, "arrow-right")}
        <sl-icon-button name="trash3" label="Remove “${title}”" @click=${remove}></sl-icon-button>
      </div>
    </li>
  `;
}
