/** The board's data: how it loads, how it is saved, and how it hears of other users' changes. */
import { keepPreviousData } from "@tanstack/query-core";
import { collection, resource } from "marea/query";
import { offline, rest, sync } from "marea/sync";
import { api, transport } from "../common/api.js";
import { onNews } from "../common/connection.js";

export const COLUMNS = { todo: "To do", doing: "In progress", done: "Done" };
export type Column = keyof typeof COLUMNS;
export const ORDER = Object.keys(COLUMNS) as Column[];

export const LABELS = { feature: "primary", bug: "danger", docs: "neutral" };
export type Label = keyof typeof LABELS;

export interface Card {
  id: number;
  /** The server raises this with each change. */
  version: number;
  column: Column;
  title: string;
  label: Label;
  /** Cards are sorted by their ranks. */
  rank: number;
}

export interface Remark {
  id: number;
  cardId: number;
  author: string;
  text: string;
}

/** While the server cannot be reached, a load is tried again every few seconds. */
const keepTrying = {
  retry: true,
  retryDelay: (failures: number) => Math.min(500 * 2 ** failures, 4000),
};

/** The cards with one label, or all of them. */
export const list = resource((label: Label | "") => ({
  queryKey: ["cards", label],
  queryFn: ({ signal }) => api<Card[]>(`GET /cards?label=${label}`, signal),
  placeholderData: keepPreviousData,
  ...keepTrying,
}));

export const thread = resource((cardId: number) => ({
  queryKey: ["remarks", cardId],
  queryFn: ({ signal }) => api<Remark[]>(`GET /remarks?cardId=${cardId}`, signal),
  placeholderData: [],
  ...keepTrying,
}));

export const cards = collection<Card>({ version: "version" }).in(list, {
  where: (card, label) => !label || card.label === label,
  order: (a, b) => a.rank - b.rank || a.id - b.id,
});

export const remarks = collection<Remark>().in(thread, {
  where: (remark, cardId) => remark.cardId === cardId,
  order: (a, b) => a.id - b.id,
});

// The demo's Offline switch needs its own `fetch`. An application leaves this option out.
const options = { fetch: transport.send };

export const db = sync(
  {
    cards: {
      rows: cards,
      idType: Number,
      server: {
        ...rest("/api/cards", options),
        restore: ({ id, signal, uuid }) =>
          api<Card>(`POST /restored-cards/${id}`, signal, {}, uuid),
      },
    },
    remarks: {
      rows: remarks,
      idType: Number,
      server: rest("/api/remarks", options),
      defaults: () => ({ author: "You" }),
    },
  },
  { storage: offline({ key: "board", version: 1 }) },
);

onNews({
  // While the page was not connected, it missed the news.
  connected() {
    list.invalidate();
    thread.invalidate();
  },
  card: (card: Card) => cards.receive(card),
  remark: (remark: Remark) => remarks.receive(remark),
  cardRemoved: (id: number) => cards.forget(id),
  remarkRemoved: (id: number) => remarks.forget(id),
});
