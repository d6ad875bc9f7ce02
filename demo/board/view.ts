import { create, each, html, nothing, utils } from "marea";
import { bind, submit } from "marea/forms";
import { toasts } from "marea/shoelace";
import { cardRow, focusNext, titleOf } from "./card.js";
import { cards } from "./cards.js";
import { COLUMNS, type Card, type Column, Events, ORDER, type Page, WRITES } from "./module.js";
import { board, box } from "./store.js";

const { dispatch } = board;

const byId = (card: Card): string => card.id;

const skeleton = html`
  <li class="card" aria-label="Loading">
    <sl-skeleton effect="sheen"></sl-skeleton
    ><sl-skeleton effect="sheen" class="short"></sl-skeleton>
  </li>
`;

function columnView(column: Column, shown: Card[]) {
  const type = (text: string) => dispatch([Events.TypeNew, { column, text }]);

  const add = submit<{ title: string }>(({ title }) => {
    if (!title.trim()) return;
    dispatch([Events.Create, { id: utils.pk(), column, title: title.trim(), label: "feature" }]);
    type("");
  });

  const drop = (event: DragEvent): void => {
    event.preventDefault();
    const card = cards().data?.find(({ id }) => id === event.dataTransfer!.getData("text/plain"));
    const before = (event.target as Element).closest<HTMLElement>("[data-id]")?.dataset.id;
    if (card && card.id !== before)
      dispatch([Events.Move, { id: card.id, title: card.title, column, before }]);
  };

  const loading = !cards().data;

  return html`
    <section
      data-column=${column}
      aria-labelledby=${column}
      @dragover=${(event: Event) => event.preventDefault()}
      @drop=${drop}
    >
      <h2 id=${column}>
        ${COLUMNS[column]} <span class="count">${loading ? nothing : shown.length}</span>
      </h2>
      <ul>
        ${loading ? [skeleton, skeleton] : nothing} ${each(shown, byId, cardRow)}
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
          ${bind(board.model.typed[column], type)}
        >
          <sl-icon slot="prefix" name="plus-lg"></sl-icon>
        </sl-input>
      </form>
    </section>
  `;
}

function undoBar() {
  const { deleted } = board.model;
  if (!deleted) return nothing;
  const undo = (event: Event): void => {
    dispatch([Events.Create, deleted]);
    focusNext(event, titleOf(deleted.id));
  };
  return html`
    <div class="deleted">
      <span>Deleted “${deleted.title}”</span>
      <sl-button class="undo" size="small" @click=${undo}>Undo</sl-button>
      <sl-icon-button
        name="x-lg"
        label="Close"
        @click=${() => dispatch([Events.ForgetDeleted])}
      ></sl-icon-button>
    </div>
  `;
}

function progress(): string | undefined {
  if (box.status === "sending") return "Saving…";
  if (box.status !== "idle") return "Kept on this device until the server answers";
  return cards().fetching ? "Checking with the server…" : undefined;
}

export const view = create.view<Page>((self) => {
  const { query } = board.model;
  const all = cards().data ?? [];
  const wanted = query.trim().toLowerCase();
  const found = all.filter((card) =>
    `${card.title} ${card.label} #${card.number ?? ""}`.toLowerCase().includes(wanted),
  );

  return html`
    <div class="toolbar">
      <h1>${self.props.heading}</h1>
      <span class="summary" role="status">
        ${progress() ?? (wanted ? `${found.length} of ${all.length} cards` : "All changes saved")}
      </span>
      <sl-input
        class="search unlabelled"
        type="search"
        label="Search"
        placeholder="Search"
        size="small"
        clearable
        ${bind(query, board.bound[Events.Search])}
      >
        <sl-icon slot="prefix" name="search"></sl-icon>
      </sl-input>
      <sl-button class="refetch" size="small" @click=${cards.invalidate}>
        <sl-icon slot="prefix" name="arrow-clockwise"></sl-icon>Refetch
      </sl-button>
    </div>
    <div class="columns">
      ${ORDER.map((column) =>
        columnView(
          column,
          found.filter((card) => card.column === column),
        ),
      )}
    </div>
    <div role="status">${undoBar()}</div>
    ${toasts(board, { retry: WRITES })}
  `;
});
