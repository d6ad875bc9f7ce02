/** What only this tab knows: which invoices it lists, and which one is open. */
import { create, utils } from "marea";
import type { Status } from "./rows.js";

export const ORDERS = { "-id": "Newest", id: "Oldest", due_date: "Due date", title: "Title" };

interface Filters {
  status: Status | "";
  order: keyof typeof ORDERS;
  search: string;
}

type Module = {
  Model: Filters & { page: number; openId: number | null };
  Actions: ["filter", Partial<Filters>] | ["turnTo", number] | ["open", number | null];
};

const idInAddress = (): number | null => Number(location.hash.slice(1)) || null;

export const state = create.store<Module>({
  model: { status: "", order: "-id", search: "", page: 1, openId: idInAddress() },
  controller: create.controller<Module>(({ actions }) => ({
    filter: (change) => actions.produce((draft) => Object.assign(draft, change, { page: 1 })),
    turnTo: utils.set("page"),
    open: utils.set("openId"),
  })),
});

addEventListener("hashchange", () => state.dispatch(["open", idInAddress()]));

// A new invoice's temporary id turns real in the model, and the address follows.
state.subscribe(() => {
  const { openId } = state.model;
  if (openId && openId !== idInAddress()) history.replaceState(null, "", `#${openId}`);
});
