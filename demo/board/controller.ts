import { Lifecycle, State, create, use, utils } from "marea";
import { api, client } from "../common/api.js";
import { cards } from "./cards.js";
import { traced } from "./flights.js";
import { type Board, type Card, Events } from "./module.js";

function remove(list: Card[], id: string): void {
  const index = list.findIndex((card) => card.id === id);
  if (index >= 0) list.splice(index, 1);
}

function place(list: Card[], card: Card, before?: string): void {
  remove(list, card.id);
  const index = list.findIndex(({ id }) => id === before);
  list.splice(index < 0 ? list.length : index, 0, card);
}

/** If someone else has deleted the card there is nothing to show, and the server will refuse. */
const edit = (id: string, recipe: (card: Card, list: Card[]) => unknown) =>
  cards().produce((list) => {
    const card = list.find((card) => card.id === id);
    if (card) recipe(card, list);
  });

const write = [use.timeout(15_000), traced];

export const controller = create.controller<Board>(
  ({ actions: { io, produce, pending } }) => {
    const send = (route: string, body?: object) =>
      io(({ signal, uuid }) => api<Card>(route, signal, body, uuid));

    return {
      *[Lifecycle.Mount]() {
        yield* io(({ signal }) => {
          const news = new EventSource("/api/events");
          news.onmessage = ({ data }) => JSON.parse(data).by === client || cards.invalidate();
          // Until it has connected, news is missed.
          news.onopen = () => cards.invalidate();
          signal.addEventListener("abort", () => news.close());
        });
      },

      *[Events.Create]({ before, ...card }) {
        yield cards().produce((list) =>
          place(list, pending({ ...card, number: undefined }, State.Adding), before),
        );
        yield produce((draft) => draft.deleted?.id === card.id && (draft.deleted = null));
        const { number } = yield* send("POST /cards", { ...card, before });
        return edit(card.id, (card) => (card.number = number));
      },

      *[Events.Rename]({ id, title }) {
        yield edit(id, (card) => (card.title = pending(title, State.Updating)));
        yield* send(`PATCH /cards/${id}`, { title });
      },

      *[Events.Move]({ id, column, before }) {
        yield edit(id, (card, list) => {
          card.column = pending(column, State.Moving);
          place(list, card, before);
        });
        yield* send(`PATCH /cards/${id}`, { column, before });
      },

      *[Events.Delete](card) {
        yield cards().produce((list) => remove(list, card.id));
        yield produce((draft) => (draft.deleted = card));
        yield* send(`DELETE /cards/${card.id}`);
      },

      // What is typed has actions of its own, which no failure can take back.
      [Events.Search]: utils.set("query"),
      [Events.Edit]: utils.set("editing"),
      [Events.TypeNew]: ({ column, text }) => produce((draft) => (draft.typed[column] = text)),
      [Events.ForgetDeleted]: () => produce((draft) => (draft.deleted = null)),
    };
  },
  {
    use: {
      [Events.Create]: write,
      [Events.Rename]: write,
      [Events.Move]: write,
      [Events.Delete]: write,
    },
  },
);
