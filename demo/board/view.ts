import { create, each, html, nothing } from "marea";
import { bind, submit } from "marea/forms";
import { toasts } from "marea/shoelace";
import { cardRow, numberOf } from "./card.js";
import { cards, list } from "./cards.js";
import { detailPane } from "./detail.js";
import {
  COLUMNS,
  type Card,
  type Column,
  Events,
  LABELS,
  ORDER,
  type Page,
  WRITES,
} from "./module.js";
import { refusals, undoBar } from "./notices.js";
import { board, box, rankBefore, shown } from "./store.js";

const { dispatch } = board;
const byId = (card: Card): number => card.id;

const skeleton = html`
  <li class="card" aria-label="Loading">
    <sl-skeleton effect="sheen"></sl-skeleton
    ><sl-skeleton effect="sheen" class="short"></sl-skeleton>
  </li>
`;

function columnView(column: Column, own: Card[]) {
  const type = (text: string) => dispatch([Events.TypeNew, { column, text }]);

  const add = submit<{ title: string }>(({ title }) => {
    if (!title.trim()) return;
    const label = board.model.label || "feature";
    dispatch([Events.Create, { column, title: title.trim(), label, rank: rankBefore() }]);
    type("");
  });

  const drop = (event: DragEvent): void => {
    event.preventDefault();
    const card = cards(event.dataTransfer!.getData("text/plain")).data;
    const next = cards(
      (event.target as Element).closest<HTMLElement>("[data-id]")?.dataset.id,
    ).data;
    if (card && card !== next)
      dispatch([Events.Move, { id: card.id, title: card.title, column, rank: rankBefore(next) }]);
  };
  const loading = !shown().data;

  return html`
    <section
      data-column=${column}
      aria-labelledby=${column}
      @dragover=${(event: Event) => event.preventDefault()}
      @drop=${drop}
    >
      <h2 id=${column}>
        ${COLUMNS[column]} <span class="count">${loading ? nothing : own.length}</span>
      </h2>
      <ul>
        ${loading ? [skeleton, skeleton] : nothing} ${each(own, byId, cardRow)}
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

function progress(): string | undefined {
  if (box.status === "sending") return "Saving…";
  if (box.status !== "idle") return "Kept on this device until the server answers";
  return shown().fetching ? "Checking with the server…" : undefined;
}

export const view = create.view<Page>((self) => {
  const { query, label } = board.model;
  // Until the cards of a label have come, those of the last one stand in.
  const all = (shown().data ?? []).filter((card) => card.label === (label || card.label));
  const wanted = query.trim().toLowerCase();
  const found = all.filter((card) =>
    `${card.title} ${card.label} ${numberOf(card.id)}`.toLowerCase().includes(wanted),
  );

  return html`
    <div class="toolbar">
      <h1>${self.props.heading}</h1>
      <span class="summary" role="status">
        ${progress() ?? (wanted ? `${found.length} of ${all.length} cards` : "All changes saved")}
      </span>
      <select class="filter" aria-label="Label" ${bind(label, board.bound[Events.Filter])}>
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
        ${bind(query, board.bound[Events.Search])}
      >
        <sl-icon slot="prefix" name="search"></sl-icon>
      </sl-input>
      <sl-button class="refetch" size="small" @click=${list.invalidate}>
        <sl-icon slot="prefix" name="arrow-clockwise"></sl-icon>Refetch
      </sl-button>
    </div>
    ${refusals()}
    <div class="columns">
      ${ORDER.map((column) =>
        columnView(
          column,
          found.filter((card) => card.column === column),
        ),
      )}
      ${detailPane()}
    </div>
    <div role="status">${undoBar()}</div>
    ${toasts(board, { retry: WRITES })}
  `;
});
