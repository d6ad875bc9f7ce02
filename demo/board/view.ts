import { create, html, nothing } from "marea";
import { bind } from "marea/forms";
import { syncStatus } from "marea/shoelace";
import { numberOf } from "./card.js";
import { columnView } from "./column.js";
import { type Card, type Column, COLUMNS, LABELS, ORDER, allCards, db } from "./data.js";
import { detailPane } from "./detail.js";
import { focusAfterRender } from "../common/focus.js";
import { undoButtons } from "../common/undo.js";
import { state } from "./state.js";

export type Board = {
  Model: object;
  Props: {
    /** The name of the project. */
    heading: string;
  };
};

function matchingCards(): Card[] {
  const { query, label } = state.model;
  const wanted = query.trim().toLowerCase();
  const textOf = (card: Card) => `${card.title} ${card.label} ${numberOf(card.id)}`.toLowerCase();
  const labelled = (allCards().data ?? []).filter((card) => !label || card.label === label);
  return labelled.filter((card) => textOf(card).includes(wanted));
}

/** A card stays in its column while its title is typed, even if someone else moves it. */
function columnOf(card: Card): Column {
  const renamed = state.model.renaming?.card;
  return renamed?.id === card.id ? renamed.column : card.column;
}

function removeSelectedButton(shown: Card[]) {
  const selected = shown.filter(({ id }) => state.model.selectedIds.includes(id));
  if (!selected.length) return nothing;
  const remove = (event: Event): void => {
    db.batch(() => selected.forEach(({ id }) => db.cards.remove(id)));
    state.dispatch(["select", []]);
    focusAfterRender(event, "h1");
  };
  return html`
    <sl-button class="remove-selected" size="small" @click=${remove}>
      Remove ${selected.length} selected
    </sl-button>
  `;
}

export const view = create.view<Board>(({ props }) => {
  const { query, label } = state.model;
  const shown = matchingCards();
  const cardsIn = (column: Column) => shown.filter((card) => columnOf(card) === column);

  return html`
    <div class="toolbar">
      <h1 tabindex="-1">${props.heading}</h1>
      ${syncStatus(db, { fields: { cards: { rank: false, column: { value: (column) => COLUMNS[column] } } } })}
      <div class="tools">
        ${removeSelectedButton(shown)} ${undoButtons(db)}
        <select class="filter" aria-label="Label" ${bind(label, state.bound.filter)}>
          <option value="">All labels</option>
          ${Object.keys(LABELS).map((name) => html`<option>${name}</option>`)}
        </select>
        <sl-input
          class="search unlabelled"
          type="search"
          label="Search"
          placeholder="Search"
          size="small"
          clearable
          ${bind(query, state.bound.search)}
        >
          <sl-icon slot="prefix" name="search"></sl-icon>
        </sl-input>
      </div>
    </div>
    <div class="columns">
      ${ORDER.map((column) => columnView(column, cardsIn(column)))} ${detailPane()}
    </div>
  `;
});
