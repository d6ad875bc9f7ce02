import { each, html, nothing } from "marea";
import { bind, submit } from "marea/forms";
import { cardView } from "./card.js";
import { COLUMNS, type Card, type Column, cards, db } from "./data.js";
import { rankBefore, shownList, state } from "./state.js";

const skeleton = html`
  <li class="card" aria-label="Loading">
    <sl-skeleton effect="sheen"></sl-skeleton>
    <sl-skeleton effect="sheen" class="short"></sl-skeleton>
  </li>
`;

export function columnView(column: Column, ownCards: Card[]) {
  const isLoading = !shownList().data;
  const type = (title: string) => state.dispatch(["typeTitle", { column, title }]);
  const add = submit<{ title: string }>(({ title }) => {
    if (!title.trim()) return;
    const label = state.model.label || "feature";
    db.cards.create({ column, title: title.trim(), label, rank: rankBefore() });
    type("");
  });
  const drop = (event: DragEvent): void => {
    event.preventDefault();
    const target = (event.target as Element).closest<HTMLElement>("[data-id]");
    const dragged = cards(event.dataTransfer!.getData("text/plain")).data;
    const next = cards(target?.dataset.id).data;
    if (dragged && dragged !== next)
      db.cards.update(dragged.id, { column, rank: rankBefore(next) });
  };

  return html`
    <section
      data-column=${column}
      aria-labelledby=${column}
      @dragover=${(event: Event) => event.preventDefault()}
      @drop=${drop}
    >
      <h2 id=${column} tabindex="-1">
        ${COLUMNS[column]} <span class="count">${isLoading ? nothing : ownCards.length}</span>
      </h2>
      <ul>
        ${isLoading ? [skeleton, skeleton] : each(ownCards, (card) => card.id, cardView)}
      </ul>
      <form class="add" @submit=${add}>
        <sl-input
          class="unlabelled"
          label="Add a card to ${COLUMNS[column]}"
          placeholder="Add a card"
          name="title"
          size="small"
          maxlength="120"
          autocomplete="off"
          ${bind(state.model.newTitles[column], type)}
        >
          <sl-icon slot="prefix" name="plus-lg"></sl-icon>
        </sl-input>
      </form>
    </section>
  `;
}
