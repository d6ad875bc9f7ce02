import { keepPreviousData } from "@tanstack/query-core";
import { collection, resource } from "marea/query";
import { api } from "../common/api.js";
import type { Card, Label, Remark } from "./module.js";

/** While the server cannot be reached, it is asked again every few seconds. */
const patient = {
  retry: true,
  retryDelay: (failures: number) => Math.min(500 * 2 ** failures, 4000),
};

/** The cards with one label, or all. */
export const list = resource((label: Label | "") => ({
  queryKey: ["cards", label],
  queryFn: ({ signal }) => api<Card[]>(`GET /cards?label=${label}`, signal),
  placeholderData: keepPreviousData,
  ...patient,
}));

export const thread = resource((cardId: number) => ({
  queryKey: ["remarks", cardId],
  queryFn: ({ signal }) => api<Remark[]>(`GET /remarks?cardId=${cardId}`, signal),
  placeholderData: [],
  ...patient,
}));

export const cards = collection<Card>({ version: "revision" }).in(list, {
  where: (card, label) => card.label === (label || card.label),
  order: (a, b) => a.rank - b.rank || a.id - b.id,
});

export const remarks = collection<Remark>().in(thread, {
  where: (remark, cardId) => remark.cardId === cardId,
  order: (a, b) => a.id - b.id,
});

/** Follows what other users and other tabs change, until the signal aborts. */
export function follow(signal: AbortSignal): void {
  const news = new EventSource("/api/events");
  news.onmessage = ({ data }) => {
    const { card, remark, gone } = JSON.parse(data);
    if (card) cards.receive(card);
    if (remark) remarks.receive(remark);
    if (gone) cards.forget(gone);
  };
  // Until it has connected, news is missed.
  news.onopen = () => [list, thread].forEach(({ invalidate }) => invalidate());
  signal.addEventListener("abort", () => news.close());
}
