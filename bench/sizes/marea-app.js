/** A whole offline application: a list whose rows and waiting edits are stored. */
import { create, each, html, utils } from "marea";
import { collection, resource } from "marea/query";
import { offline, rest, sync } from "marea/sync";

const list = resource(() => ({
  queryKey: ["notes"],
  queryFn: ({ signal }) => utils.json(fetch("/notes", { signal })),
}));

export const db = sync(
  { notes: { rows: collection().in(list), server: rest("/notes"), idType: Number } },
  { storage: offline({ key: "notes", version: 1 }) },
);

const row = (note) => html`<li>${note.text}</li>`;

export const Notes = create.element("x-notes", {
  model: {},
  view: () => each(list().data, (note) => note.id, row),
});
