/** What only this tab knows: the filter, the selection, and text that is being typed. */
import { create, utils } from "marea";
import { type Card, type Column, type Label, list } from "./data.js";

interface Model {
  query: string;
  label: Label | "";
  /** The card whose comments show. */
  openId: number | null;
  selectedIds: number[];
  /** The title that has the focus. `base` is its card as it was then. */
  renaming: { base: Card; title: string } | null;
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
    newTitles: { todo: "", doing: "", done: "" },
    newRemarks: [],
  },
  controller: create.controller<Module>(({ actions: { produce } }) => ({
    search: utils.set("query"),
    filter: utils.set("label"),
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

/** The entry of the chosen label. */
export const shownList = () => list(state.model.label);

/** A rank that puts a card in front of `next`, or last. */
export function rankBefore(next?: Card): number {
  const ranks = (shownList().data ?? []).map(({ rank }) => rank);
  const previous = Math.max(0, ...ranks.filter((rank) => rank < (next?.rank ?? Infinity)));
  return next ? (previous + next.rank) / 2 : previous + 1;
}
