import { IoError, Lifecycle, State, Status, create, use, utils } from "marea";
import { api, client } from "../common/api.js";
import { traced } from "./flights.js";
import { type Board, type Card, Events } from "./module.js";

/** It throws on replay if the card's creation has failed, which fails this action too. */
function find<C extends Card>(cards: C[], id: string): C {
  const card = cards.find((card) => card.id === id);
  if (!card) throw new IoError("gone", "That card is no longer on the board.");
  return card;
}

function place(cards: Card[], card: Card, before?: string): Card[] {
  const others = cards.filter((other) => other.id !== card.id);
  const index = others.findIndex((other) => other.id === before);
  return others.toSpliced(index < 0 ? others.length : index, 0, card);
}

// All that talks to the server shares one lane. So the server sees the order that the user did,
// and a refetch neither wipes a card that is on its way nor doubles it.
const inLane = [use.queue("cards"), use.timeout(15_000), traced];

export const controller = create.controller<Board>(
  (self) => {
    const { io, produce, pending, placeholder, dispatch } = self.actions;

    /** By the time that an effect starts, the card's creation has ended and given it a number. */
    const send = (method: string, id: string, body?: object) =>
      io(({ signal }) =>
        api<Card>(`${method} /cards/${find(self.model.cards, id).number}`, signal, body),
      );

    function* load(route: string) {
      const cards = yield* io(({ signal }) => api<Card[]>(route, signal));
      return produce((draft) => Object.assign(draft, { cards, loaded: true, behind: false }));
    }

    return {
      *[Lifecycle.Mount]() {
        yield* io(({ signal }) => {
          dispatch([Events.Refetch]);
          const news = new EventSource("/api/events");
          news.onmessage = ({ data }) => JSON.parse(data).by === client || dispatch([Events.Sync]);
          // While it reconnects, news may be missed.
          news.onerror = () => (news.onopen = () => dispatch([Events.Sync]));
          signal.addEventListener("abort", () => news.close());
        });
      },

      // A request whose answer was lost may have been carried out all the same.
      [Lifecycle.Error]: () => produce((draft) => (draft.behind = true)),

      *[Events.Refetch]() {
        if (!self.model.loaded) yield produce((draft) => (draft.cards = placeholder([])));
        return yield* load("GET /cards");
      },

      /** A refetch that no one asked for, so a failure is not worth a message. */
      *[Events.Sync]() {
        try {
          return yield* load("GET /cards?sync");
        } catch {
          return produce((draft) => (draft.behind = true));
        }
      },

      *[Events.Create]({ before, ...card }) {
        yield produce((draft) => {
          draft.cards = place(
            draft.cards,
            pending({ ...card, number: undefined }, State.Adding),
            before,
          );
          if (draft.deleted?.id === card.id) draft.deleted = null;
        });
        const { number } = yield* io(({ signal }) =>
          api<Card>("POST /cards", signal, { ...card, before }),
        );
        return produce((draft) => (find(draft.cards, card.id).number = number));
      },

      *[Events.Rename]({ id, title }) {
        yield produce((draft) => (find(draft.cards, id).title = pending(title, State.Updating)));
        yield* send("PATCH", id, { title });
      },

      *[Events.Move]({ id, column, before }) {
        yield produce((draft) => {
          const card = find(draft.cards, id);
          card.column = pending(column, State.Moving);
          draft.cards = place(draft.cards, card, before);
        });
        yield* send("PATCH", id, { column, before });
      },

      *[Events.Delete]({ id }) {
        yield produce((draft) => {
          const card = find(draft.cards, id);
          const index = draft.cards.indexOf(card);
          draft.cards.splice(index, 1);
          draft.deleted = { ...card, before: draft.cards[index]?.id };
        });
        yield* send("DELETE", id);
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
      [Events.Refetch]: [use.drop(), ...inLane],
      [Events.Sync]: [
        use.poll(2000, undefined, ({ model }) => (model.behind ? Status.Play : Status.Pause)),
        use.throttle(200),
        use.supplant(),
        ...inLane,
      ],
      [Events.Create]: inLane,
      [Events.Rename]: inLane,
      [Events.Move]: inLane,
      [Events.Delete]: inLane,
    },
  },
);
