/** A screen for any `db` that has customers. Each test appends it to one of the manual's examples. */
import "@shoelace-style/shoelace/dist/components/input/input.js";
import { create, each, html, utils } from "marea";
import { bind, submit } from "marea/forms";
import { syncStatus } from "marea/shoelace";

export async function show(db) {
  function row({ id }) {
    const name = db.customers.field(id, "name");
    const email = db.customers.field(id, "email");
    return html`<li>
      <input name="name" ${bind(name)} /> <input name="email" ${bind(email)} /> <b>${name.value}</b>
      <i>${name.error}</i>
      <button @click=${() => db.customers.remove(id)}>Remove</button>
    </li>`;
  }
  const add = submit(({ name }, form) => {
    db.customers.create({ name, email: "" });
    form.reset();
  });
  function view({ model: { page }, actions }) {
    const list = db.customers.list({ order: "name", page, size: 10 });
    return html`
      ${syncStatus(db)}
      <form @submit=${add}><input name="name" /></form>
      <ul>
        ${each(list.data, ({ id }) => id, row)}
      </ul>
      <output>${list.error?.message ?? list.count}</output>
      <button id="next" ?disabled=${!list.hasMore} @click=${() => actions.bound.turnTo(page + 1)}>
        Next
      </button>
      <button id="undo" @click=${db.undo}>Undo</button>
    `;
  }
  addEventListener("marea-error", (event) => event.preventDefault());
  // The waits between retries are not what these tests are about.
  setInterval(() => db.status === "retrying" && db.flush(), 100);
  globalThis.db = db;
  await db.ready;
  const controller = create.controller(() => ({ turnTo: utils.set("page") }));
  create.element("x-app", { model: { page: 1 }, controller, view });
}
