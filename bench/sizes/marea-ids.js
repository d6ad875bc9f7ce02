/** A list with a collection and temporary ids. Other pages here build on it. */
import { create, each, html, tempId, utils } from "marea";
import { collection, resource } from "marea/query";

const list = resource(() => ({
  queryKey: ["notes"],
  queryFn: ({ signal }) => utils.json(fetch("/notes", { signal })),
}));
export const notes = collection().in(list);

const controller = create.controller(({ actions }) => ({
  *add(text, task) {
    const id = tempId(task, Number);
    yield notes.add({ id, text });
    const post = () => utils.json(fetch("/notes", { method: "POST", body: text }));
    return notes(id).confirm(yield* actions.io(post));
  },
}));

export const store = create.store({ model: {}, controller });

const row = (note) => html`<li>${note.text}</li>`;

export const Notes = create.element("x-notes", {
  model: {},
  view: () => each(list().data, (note) => note.id, row),
});
