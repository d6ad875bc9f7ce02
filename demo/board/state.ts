/** What only this tab knows: the filter, the selection, and text that is being typed. */
import { create, utils } from "marea";
import { type Card, type Column, type Label, allCards } from "./data.js";

interface Model {
  query: string;
  label: Label | "";
  /** The card whose comments show. */
  openId: number | null;
  selectedIds: number[];
  /** The card whose title has the focus, as it was before the user typed. */
  renaming: { card: Card; hasTyped: boolean } | null;
  /** The card that was added last. */
  addedId: number | null;
  newTitles: Record<Column, string>;
  newRemarks: { cardId: number; text: string }[];
}

type Module = {
  Model: Model;
  Actions:
    | ["search", string]
    | ["filter", Model["label"]]
    | ["open", Model["openId"]]
    | ["select", number[]]
    | ["added", number]
    | ["rename", Model["renaming"]]
    | ["typeTitle", { column: Column; title: string }]
    | ["typeRemark", { cardId: number; text: string }];
};

export const state = create.store<Module>({
  model: {
    query: "",
    label: "",
    openId: null,
    selectedIds: [],
    renaming: null,
    addedId: null,
    newTitles: { todo: "", doing: "", done: "" },
    newRemarks: [],
  },
  controller: create.controller<Module>(({ actions: { produce } }) => ({
    search: (query) => produce((draft) => Object.assign(draft, { query, addedId: null })),
    filter: (label) => produce((draft) => Object.assign(draft, { label, addedId: null })),
    added: utils.set("addedId"),
    open: utils.set("openId"),
    select: utils.set("selectedIds"),
    rename: utils.set("renaming"),
    typeTitle: ({ column, title }) => produce((draft) => (draft.newTitles[column] = title)),
    typeRemark: (remark) =>
      produce((draft) => {
        const others = draft.newRemarks.filter(({ cardId }) => cardId !== remark.cardId);
        draft.newRemarks = [...others, remark];
      }),
  })),
});

/** A rank that puts a card in front of `next`, or last. */
export function rankBefore(next?: Card): number {
  const ranks = (allCards().data ?? []).map(({ rank }) => rank);
  const previous = Math.max(0, ...ranks.filter((rank) => rank < (next?.rank ?? Infinity)));
  return next ? (previous + next.rank) / 2 : previous + 1;
}
