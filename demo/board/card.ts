import { classMap } from "lit/directives/class-map.js";
import { State, html, isTempId, nothing } from "marea";
import { bind } from "marea/forms";
import { COLUMNS, type Card, LABELS, ORDER, db } from "./data.js";
import { focusAfterRender, onFirstClick } from "../common/focus.js";
import { cardSelector } from "./focus.js";
import { rankBefore, state } from "./state.js";

export const numberOf = (id: number): string => (isTempId(id) ? "" : `#${id}`);

/** The title saves as the user types. Enter leaves it, and Escape puts it back. */
function titleField(card: Card) {
  const title = db.cards.field(card.id, "title");
  const { rename } = state.bound;
  // A colleague may have changed the title since it got the focus.
  const noteFirstKey = (): void => {
    const { renaming } = state.model;
    if (renaming?.hasTyped !== false) return;
    rename({ card: { ...renaming.card, title: card.title }, hasTyped: true });
  };
  const onKey = (event: KeyboardEvent): void => {
    if (event.isComposing || (event.key !== "Enter" && event.key !== "Escape")) return;
    event.preventDefault();
    const { renaming } = state.model;
    if (event.key === "Escape" && renaming?.hasTyped) title.set(renaming.card.title);
    rename(null);
    focusAfterRender(event, cardSelector(card.id));
  };
  // The hidden copy of the text gives the field its height.
  return html`
    <div class="title">
      <span aria-hidden="true">${title.value}</span>
      <textarea
        aria-label="Title"
        rows="1"
        maxlength="120"
        required
        ${bind(title)}
        @focus=${() => rename({ card, hasTyped: false })}
        @beforeinput=${noteFirstKey}
        @blur=${() => rename(null)}
        @keydown=${onKey}
      ></textarea>
    </div>
  `;
}

function moveButton({ id, title, column: from }: Card, step: number, icon: string) {
  const column = ORDER[ORDER.indexOf(from) + step];
  if (!column) return nothing;
  const move = onFirstClick(() => db.cards.update(id, { column, rank: rankBefore() }));
  const label = `Move “${title}” to ${COLUMNS[column]}`;
  return html`<sl-icon-button name=${icon} label=${label} @click=${move}></sl-icon-button>`;
}

export function cardView(card: Card) {
  const { id, title } = card;
  const { renaming, selectedIds } = state.model;
  const marks = db.cards.rows(id).validate;
  const activity = marks.is(State.Adding) ? "Adding…" : marks.contains() && "Saving…";

  const select = (isSelected: boolean) => {
    const others = selectedIds.filter((other) => other !== id);
    return state.dispatch(["select", isSelected ? [...others, id] : others]);
  };
  const open = (event: Event): void => {
    state.dispatch(["open", id]);
    focusAfterRender(event, "aside sl-input");
  };
  const remove = onFirstClick(() => db.cards.remove(id));

  return html`
    <li
      data-id=${id}
      class=${classMap({ card: true, pending: !!activity })}
      tabindex="-1"
      draggable=${renaming?.card.id !== id}
      @dragstart=${(event: DragEvent) => event.dataTransfer!.setData("text/plain", `${id}`)}
    >
      <input
        type="checkbox"
        aria-label="Select “${title}”"
        ${bind(selectedIds.includes(id), select)}
      />
      ${titleField(card)}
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
