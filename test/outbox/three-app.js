/** The page of `three-tabs.node.js`: two logs in a collection, each of which is a lane. */
import { create, html, tempId, utils } from "marea";
import { outbox } from "marea/outbox";
import { collection, keepCache, resource } from "marea/query";
const list = resource(() => ({
  queryKey: ["edits"],
  queryFn: ({ signal }) => utils.json(fetch("/edits", { signal })),
  retry: true,
  retryDelay: 50,
}));
const edits = collection().in(list);

const controller = create.controller(({ actions: { io } }) => ({
  *add(edit, task) {
    const id = tempId(task, Number);
    const headers = { "content-type": "application/json", "idempotency-key": task.uuid };
    yield edits.add({ id, ...edit });
    const init = { method: "POST", headers, body: JSON.stringify(edit) };
    return edits(id).confirm(
      yield* io(({ signal }) => utils.json(fetch("/edits", { ...init, signal }))),
    );
  },
}));

const store = create.store({ model: {}, controller });
const box = outbox(store, {
  key: "edits",
  version: 1,
  actions: ["add"],
  share: true,
  refused: "keep",
  lane: ([, { lane }]) => lane,
});
keepCache({ key: "edits", version: 1 });

addEventListener("marea-error", (event) => {
  // A tab that is stopped in a transaction blocks the database, which the others report.
  const { type, message, error } = event.detail;
  if (type === 422 || message.includes("IndexedDB does not answer")) event.preventDefault();
  else reportError(error);
});
// The test does not wait for the delays between attempts.
setInterval(() => box.status === "retrying" && box.flush(), 100);
Object.assign(globalThis, { store, box, list });

create.element("x-edits", {
  model: {},
  shadow: false,
  view: () => list().data?.map(({ n }) => html`<li>${n}</li>`),
});
