/** The counter, beside an element that shows server data. */
import { create, html } from "marea";
import { resource } from "marea/query";
export * from "./counter.js";

const likes = resource(() => ({
  queryKey: ["likes"],
  queryFn: async () => (await fetch("/likes")).json(),
}));

create.element("x-likes", { model: {}, view: () => html`${likes().data?.count}` });
