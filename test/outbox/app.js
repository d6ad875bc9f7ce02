/** The page of `tabs.node.js`: a list that is kept in a resource, and edited through an outbox. */
import { IoError, create, html, use, utils } from "marea";
import { outbox } from "marea/outbox";
import { resource } from "marea/query";

async function call(path, init) {
  const response = await fetch(`/api/${path}`, init);
  if (!response.ok) throw new IoError(response.status, `Refused: ${response.status}`);
  return response.json();
}

const rows = resource(() => ({
  queryKey: ["rows"],
  queryFn: ({ signal }) => call("rows", { signal }),
}));

function find(list, id) {
  const row = list.find((row) => row.id === id);
  if (!row) throw new Error("That row is gone.");
  return row;
}

const controller = create.controller(
  ({ actions: { io, pending } }) => {
    const post = (path, body) =>
      io(({ uuid, signal }) =>
        call(path, { method: "POST", body, signal, headers: { "idempotency-key": uuid } }),
      );
    return {
      *add(title, { once }) {
        const id = once(utils.pk);
        yield rows().produce((draft) => draft.push(pending({ id, title })));
        yield* post(`add/${id}`, title);
      },
      *rename({ id, title }) {
        yield rows().produce((draft) => (find(draft, id).title = pending(title)));
        yield* post(`rename/${id}`, title);
      },
      *attach({ id, file }) {
        yield rows().produce((draft) => (find(draft, id).file = pending(file.name)));
        yield* post(`attach/${id}/${file.name}`, file);
      },
    };
  },
  { all: [use.queue("rows")] },
);

const store = create.store({ model: {}, controller });
const box = outbox(store, { key: "rows", version: 1, actions: ["add", "rename", "attach"] });
const faults = [];
addEventListener(
  "marea-error",
  (event) => (faults.push(event.detail.message), event.preventDefault()),
);
Object.assign(globalThis, { store, box, rows, faults });

create.element("x-rows", {
  model: {},
  shadow: false,
  view() {
    const { data = [], validate } = rows();
    const item = (row) =>
      html`<li>${row.title} ${row.file}${validate(row).contains() ? "*" : ""}</li>`;
    return html`<p>${box.status} ${box.items.length}</p>
      <ul>
        ${data.map(item)}
      </ul>`;
  },
});
