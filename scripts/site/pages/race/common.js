/** What both sides share: the items, a server that refuses the first, and how a list is drawn. */
import { html, utils } from "marea";

export const ITEMS = ["Pay the harbour dues", "Check the flares", "Fill the tank"].map(
  (title, id) => ({ id, title, done: false }),
);

export async function save(id) {
  await utils.sleep(id ? 1200 : 3000);
  if (!id) throw new Error("Refused.");
}

export const draw = (items, isSaving) =>
  items.map(
    (item) =>
      html`<p>${item.done ? "☑" : "☐"} ${item.title} <i>${isSaving(item) ? "saving…" : ""}</i></p>`,
  );
