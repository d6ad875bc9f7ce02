/** The board's data: how it loads, how it is saved, and how it hears of other users' changes. */
import { client, collection } from "marea/query";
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
const cache = {
  retry: true,
  retryDelay: (failures: number) => Math.min(500 * 2 ** failures, 4000),
};

// The demo's Offline switch needs its own `fetch`. An application leaves this option out.
const options = { fetch: transport.send };

export const db = sync(
  {
    cards: {
      rows: collection<Card>({ version: "version" }),
      cache,
      idType: Number,
      server: {
        ...rest("/api/cards", options),
        restore: ({ id, signal, uuid }) =>
          api<Card>(`POST /restored-cards/${id}`, signal, {}, uuid),
      },
    },
    remarks: {
      rows: collection<Remark>(),
      cache,
      refs: { cardId: { table: "cards", cascade: true } },
      idType: Number,
      server: rest("/api/remarks", options),
      defaults: () => ({ author: "You" }),
    },
  },
  { storage: offline({ key: "board", version: 1 }) },
);

export const allCards = () => db.cards.list({ order: ["rank", "id"] });

onNews({
  // While the page was not connected, it missed the news.
  connected: () => client.invalidateQueries(),
  card: db.cards.rows.receive,
  remark: db.remarks.rows.receive,
  cardRemoved: db.cards.rows.forget,
  remarkRemoved: db.remarks.rows.forget,
});
