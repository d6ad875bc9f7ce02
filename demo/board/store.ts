/** The board, and what keeps it through a reload: the confirmed cards, and the changes that wait. */
import { create } from "marea";
import { outbox } from "marea/outbox";
import { keepCache } from "marea/query";
import "../common/connection.js";
import { list } from "./cards.js";
import { controller } from "./controller.js";
import { type Board, type Card, WRITES, model } from "./module.js";

export const board = create.store<Board>({ model, controller });
export const box = outbox(board, {
  key: "issue-board",
  version: 1,
  actions: WRITES,
  share: true,
  refused: "keep",
});
await Promise.all([box.ready, keepCache({ key: "issue-board", version: 1 }).ready]);

/** The entry of the chosen label. */
export const shown = () => list(board.model.label);

/** A rank that puts a card in front of another, or last. */
export function rankBefore(next?: Card): number {
  const ranks = (shown().data ?? []).map(({ rank }) => rank);
  const previous = Math.max(0, ...ranks.filter((rank) => rank < (next?.rank ?? Infinity)));
  return next ? (previous + next.rank) / 2 : previous + 1;
}
