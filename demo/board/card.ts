import { classMap } from "lit/directives/class-map.js";
import { State, closest, html, isTempId, nothing } from "marea";
import { bind, submit } from "marea/forms";
import { COLUMNS, type Card, Events, LABELS, ORDER } from "./module.js";
import { board, rankBefore, shown } from "./store.js";

const { dispatch } = board;

/** After a dispatch that replaces what has the focus: hands the focus on once that is rendered. */
export async function focusNext(event: Event, selector: string): Promise<void> {
  const page = closest(event.target as Node)!;
  await page.updateComplete;
  const target = page.renderRoot.querySelector<HTMLElement & { updateComplete?: unknown }>(
    selector,
  );
  await target?.updateComplete;
  target?.focus();
}

export const titleOf = (id: number): string => `[data-id="${id}"] .title`;
export const numberOf = (id: number): string => (isTempId(id) ? "" : `#${id}`);

function editor({ id, title }: Card, typed: string) {
  const close = (event: Event): void => {
    dispatch([Events.Edit, null]);
    focusNext(event, titleOf(id));
  };
  const save = submit<{ title: string }>((data) => {
    if (data.title.trim() !== title) dispatch([Events.Rename, { id, title: data.title.trim() }]);
  });
  return html`
    <form @submit=${(event: Event) => (save(event), close(event))}>
      <sl-input
        class="title unlabelled"
        label="Title"
        name="title"
        size="small"
        required
        maxlength="120"
        pattern=".*\\S.*"
        ${bind(typed, (title) => dispatch([Events.Edit, { id, title }]))}
        @keydown=${(event: KeyboardEvent) => event.key === "Escape" && close(event)}
      ></sl-input>
    </form>
  `;
}

/** One card. Being declared out here, it is redrawn only for itself, its marks or `editing`. */
export function cardRow(card: Card) {
  const { id, title } = card;
  const { editing } = board.model;
  const marks = shown().validate(card);

  const mover = (step: number, icon: string) => {
    const column = ORDER[ORDER.indexOf(card.column) + step];
    if (!column) return nothing;
    const move = (event: Event): void => {
      dispatch([Events.Move, { id, title, column, rank: rankBefore() }]);
      focusNext(event, titleOf(id));
    };
    return html`<sl-icon-button
      name=${icon}
      label="Move “${title}” to ${COLUMNS[column]}"
      @click=${move}
    ></sl-icon-button>`;
  };
  const edit = (event: Event): void => {
    dispatch([Events.Edit, { id, title }]);
    focusNext(event, titleOf(id));
  };
  const open = (event: Event): void => {
    dispatch([Events.Open, id]);
    focusNext(event, "aside sl-input");
  };
  const remove = (event: Event): void => {
    dispatch([Events.Delete, { id, title }]);
    dispatch([Events.Deleted, card]);
    focusNext(event, ".undo");
  };
  const doing = marks.is(State.Adding)
    ? "Adding"
    : marks.column.is(State.Moving)
      ? "Moving"
      : marks.contains() && "Saving";

  return html`
    <li
      data-id=${id}
      class=${classMap({ card: true, pending: !!doing })}
      draggable=${editing?.id !== id}
      @dragstart=${(event: DragEvent) => event.dataTransfer!.setData("text/plain", `${id}`)}
    >
      ${
        editing?.id === id
          ? editor(card, editing.title)
          : html`<button
              class=${classMap({ title: true, pending: marks.title.is(State.Updating) })}
              title="Rename"
              @click=${edit}
            >
              ${title}
            </button>`
      }
      <div class="details">
        <sl-tag size="small" pill variant=${LABELS[card.label]}>${card.label}</sl-tag>
        <span class="number">${numberOf(id)}</span>
        <span class="doing"
          >${doing ? html`<sl-spinner aria-hidden="true"></sl-spinner>${doing}…` : nothing}</span
        >
        <sl-icon-button
          name="chat-left-text"
          label="Comments on “${title}”"
          @click=${open}
        ></sl-icon-button>
        ${mover(-1, "arrow-left")} ${mover(1, "arrow-right")}
        <sl-icon-button name="trash3" label="Delete “${title}”" @click=${remove}></sl-icon-button>
      </div>
    </li>
  `;
}
