import { Lifecycle, State, create, tempId, use, utils } from "marea";
import { api } from "../common/api.js";
import { cards, follow, remarks } from "./cards.js";
import { traced } from "./flights.js";
import { type Board, type Card, Events, type Remark, WRITES } from "./module.js";

export const controller = create.controller<Board>(
  ({ actions: { io, produce, pending } }) => {
    const send = <Answer = Card>(route: string, body?: object) =>
      io(({ signal, uuid }) => api<Answer>(route, signal, body, uuid));

    return {
      *[Lifecycle.Mount]() {
        yield* io(({ signal }) => follow(signal));
      },

      *[Events.Create](card, task) {
        const id = tempId(task, Number);
        yield cards.add({ ...card, id });
        return cards(id).confirm(yield* send("POST /cards", card));
      },

      *[Events.Rename]({ id, title }) {
        yield cards(id).produce((card) => (card.title = pending(title, State.Updating)));
        return cards(id).confirm(yield* send(`PATCH /cards/${id}`, { title }));
      },

      *[Events.Move]({ id, column, rank }) {
        yield cards(id).produce((card) =>
          Object.assign(card, pending({ column, rank }, State.Moving)),
        );
        return cards(id).confirm(yield* send(`PATCH /cards/${id}`, { column, rank }));
      },

      *[Events.Delete]({ id }) {
        yield cards(id).remove();
        yield* send(`DELETE /cards/${id}`);
      },

      *[Events.Comment](remark, task) {
        const id = tempId(task, Number);
        yield remarks.add({ ...remark, id, author: "You" });
        return remarks(id).confirm(yield* send<Remark>("POST /remarks", remark));
      },

      // What is typed has actions of its own, which no failure can take back.
      [Events.Search]: utils.set("query"),
      [Events.Filter]: utils.set("label"),
      [Events.Open]: utils.set("open"),
      [Events.Edit]: utils.set("editing"),
      [Events.Deleted]: utils.set("deleted"),
      [Events.TypeRemark]: utils.set("remark"),
      [Events.TypeNew]: ({ column, text }) => produce((draft) => (draft.typed[column] = text)),
    };
  },
  { use: Object.fromEntries(WRITES.map((name) => [name, [use.timeout(15_000), traced]])) },
);
