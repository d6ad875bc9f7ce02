/** Elements that `hydration.node.js` renders on the server with their data, and then hydrates. */
import { Lifecycle, create, each, html, utils } from "marea";
import { bind } from "marea/forms";
import { outbox } from "marea/outbox";
import { persist } from "marea/persist";
import { resource } from "marea/query";

export const TRAP = "</script><script>alert(1)</script><!--";
export const loads = [];
const load = (name, data) =>
  resource(() => ({
    queryKey: [name],
    queryFn: async () => (loads.push(name), data()),
  }));

export const notes = load("notes", () => ({
  rows: [
    { id: "a", text: "first" },
    { id: "b", text: TRAP },
  ],
  kinds: [new Date(0), new Map([["$", { $: "Date" }]]), new Set([1n])],
}));
const secret = load("secret", () => {
  if (typeof window === "undefined") throw new Error("The password is swordfish.");
  return "loaded here";
});

const row = (note) => html`<li>${note.text}${notes().validate(note).pending() ? "…" : ""}</li>`;

create.element("x-notes", {
  model: { typed: "", open: false },
  controller: create.controller((self) => {
    const { io, pending } = self.actions;
    persist(self.store, { key: "notes", version: 1, pick: ["open"] });
    self.host.box = outbox(self.store, { key: "notes", version: 1, actions: ["add"] });
    return {
      type: utils.set("typed"),
      open: utils.set("open"),
      *add(text, { uuid }) {
        yield notes().produce((draft) => draft.rows.push(pending({ id: uuid, text })));
        yield* io(() => new Promise(() => {}));
      },
    };
  }),
  view: ({ model, actions, host }) => html`
    ${model.open ? html`<h2>open</h2>` : html`<h3>closed</h3>`}
    <ul>
      ${each(notes().data?.rows ?? [], ({ id }) => id, row)}
    </ul>
    <p>${secret().data ?? "skeleton"}</p>
    <output>${host.box.items.length}</output>
    <input value=${model.typed} ${bind(model.typed, actions.bound.type)} />
  `,
});

const lightChild = {
  shadow: false,
  props: { n: { type: Number } },
  model: ({ n }) => ({ madeWith: n, mountedWith: "nothing" }),
  controller: create.controller((self) => ({
    [Lifecycle.Mount]: () => self.actions.produce((draft) => (draft.mountedWith = self.props.n)),
  })),
  view: ({ model }) => html`<b>${model.madeWith} ${model.mountedWith}</b>`,
};
create.element("x-light", lightChild);
create.element("x-light-control", { ...lightChild, form: { value: () => "" } });

create.element("x-outer", {
  model: {},
  view: () => html`<x-light .n=${7}></x-light><x-light-control .n=${8}></x-light-control>`,
});
