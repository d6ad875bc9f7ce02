/** A list that works offline: a collection, temporary ids, an outbox and a stored cache. */
import { create, each, html, tempId, utils } from "marea";
import { outbox } from "marea/outbox";
import { collection, keepCache, resource } from "marea/query";

const list = resource(() => ({
  queryKey: ["notes"],
  queryFn: ({ signal }) => utils.json(fetch("/notes", { signal })),
}));
const notes = collection().in(list);

const controller = create.controller(({ actions }) => ({
  *add(text, task) {
    const id = tempId(task, Number);
    yield notes.add({ id, text });
    const post = () => utils.json(fetch("/notes", { method: "POST", body: text }));
    return notes(id).confirm(yield* actions.io(post));
  },
}));

export const store = create.store({ model: {}, controller });
outbox(store, { key: "notes", version: 1, actions: ["add"] });
keepCache({ key: "notes", version: 1 });

const row = (note) => html`<li>${note.text}</li>`;

export const Notes = create.element("x-notes", {
  model: {},
  view: () => each(list().data, (note) => note.id, row),
});
