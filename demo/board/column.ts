import { each, html, nothing } from "marea";
import { bind, submit } from "marea/forms";
import { cardView } from "./card.js";
import { COLUMNS, type Card, type Column, allCards, db } from "./data.js";
import { rankBefore, state } from "./state.js";

const skeleton = html`
  <li class="card" aria-label="Loading">
    <sl-skeleton effect="sheen"></sl-skeleton>
    <sl-skeleton effect="sheen" class="short"></sl-skeleton>
  </li>
`;

export function columnView(column: Column, ownCards: Card[]) {
  const isLoading = !allCards().data;
  const added = db.cards.rows(state.model.addedId ?? undefined).data;
  const isAddedHidden = added?.column === column && !ownCards.some(({ id }) => id === added.id);
  const type = (title: string) => state.dispatch(["typeTitle", { column, title }]);
  const add = submit<{ title: string }>(({ title }) => {
    if (!title.trim()) return;
    const label = state.model.label || "feature";
    const { id } = db.cards.create({ column, title: title.trim(), label, rank: rankBefore() });
    state.dispatch(["added", id]);
    type("");
  });
  const drop = (event: DragEvent): void => {
    event.preventDefault();
    const target = (event.target as Element).closest<HTMLElement>("[data-id]");
    const dragged = db.cards.rows(event.dataTransfer!.getData("text/plain")).data;
    const next = db.cards.rows(target?.dataset.id).data;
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
      <p class="note" role="status">
        ${isAddedHidden ? `“${added.title}” was added, and the search hides it.` : nothing}
      </p>
    </section>
  `;
}
