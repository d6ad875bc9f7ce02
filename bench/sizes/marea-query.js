/** An element that shows server data, in Marea. */
import { create, html } from "marea";
import { resource } from "marea/query";

const likes = resource(() => ({
  queryKey: ["likes"],
  queryFn: async () => (await fetch("/likes")).json(),
}));

export const Likes = create.element("x-likes", {
  model: {},
  view: () => html`${likes().data?.count}`,
});
