/** What a user's own unit tests do. `vitest.node.js` runs this file in each stand-in for a browser. */
import { create, css, each, html, use, utils } from "marea";
import { bind } from "marea/forms";
import { collection, resource } from "marea/query";
import { sync } from "marea/sync";
import { expect, it, vi } from "vitest";

const tags = resource(() => ({ queryKey: ["tags"], queryFn: async () => ["a", "b"] }));
let tries = 0;

create.element("x-name", {
  model: () => structuredClone({ name: "", saved: { count: 0 } }),
  form: { value: ({ model }) => model.name, error: ({ model }) => (model.name ? null : "Empty.") },
  aria: () => ({ role: "group" }),
  states: ({ model }) => ({ empty: !model.name }),
  styles: css`
    p {
      margin: 0;
    }
  `,
  controller: create.controller(
    ({ actions: { io, produce, pending } }) => ({
      type: utils.set("name"),
      *save() {
        yield produce((draft) => (draft.saved.count = pending(draft.saved.count + 1)));
        yield* io(async () => {
          if (++tries < 2) throw new Error("Once more.");
        });
      },
    }),
    { use: { save: [use.retry([1]), use.timeout(5000)] } },
  ),
  view: ({ model, validate, actions }) => html`
    <input ${bind(model.name, actions.bound.type)} />
    <p>${model.saved.count} ${validate.saved.count.pending()}</p>
    <div>${each(tags().data ?? [], String, String)}</div>
  `,
});

it("renders a form control, takes typing, retries an effect and loads an entry", async () => {
  document.body.innerHTML = "<form><x-name name='name'></x-name></form>";
  const element = document.querySelector("x-name");
  await element.settled();
  const [input, line, list] = element.shadowRoot.querySelectorAll("input, p, div");
  expect([element.checkValidity(), element.validationMessage]).toEqual([false, "Empty."]);

  input.value = "Ada";
  input.dispatchEvent(new Event("input"));
  element.dispatch(["save"]);
  await element.updateComplete;
  expect([element.model.name, element.checkValidity(), line.textContent]).toEqual([
    "Ada",
    true,
    "1 true",
  ]);

  await element.settled();
  expect([line.textContent, tries, element.model.errors]).toEqual(["1 false", 2, []]);
  await vi.waitFor(() => expect(list.textContent).toBe("ab"));
});

it("saves one edit of marea/sync, and refuses another, with a server of plain functions", async () => {
  const list = resource(() => ({ queryKey: ["todos"], queryFn: async () => [] }));
  const todos = collection().in(list);
  const server = {
    async update({ row }) {
      if (!row.title) throw Object.assign(new Error("Empty."), { status: 422 });
      return row;
    },
  };
  const db = sync({ todos: { rows: todos, server, idType: Number } });
  list().receive([{ id: 1, title: "Moor" }]);

  const saved = await db.todos.update(1, { title: "Sail" }).outcome;
  const refused = await db.todos.update(1, { title: "" }).outcome;

  expect([saved.status, refused.status]).toEqual(["done", "failed"]);
  expect(list().data).toEqual([{ id: 1, title: "Sail" }]);
  expect(db.refused.map(({ error }) => error.message)).toEqual(["Empty."]);
  db.detach();
});
