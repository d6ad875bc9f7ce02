/** Elements that `pages.node.js` renders on the server, and then hydrates. */
import { createContext } from "@lit/context";
import { unsafeHTML } from "lit/directives/unsafe-html.js";
import { Lifecycle, create, each, html } from "marea";
import { resource } from "marea/query";

export { client } from "marea/query";
export const server = { rows: [] };
export const mounts = [];

const rows = resource(() => ({
  queryKey: ["rows"],
  queryFn: async () => server.rows,
  staleTime: Infinity,
}));
const item = (row) => html`<li>${row}</li>`;
create.element("x-list", {
  model: {},
  view: () =>
    html`<ul>
      ${each(rows().data, String, item)}
    </ul>`,
});

const theme = createContext("theme");
create.element("x-themed", {
  model: {},
  consume: { theme },
  view: ({ context }) => (context.theme ? html`<b>${context.theme}</b>` : html`<i>none</i>`),
});
create.element("x-light", {
  model: {},
  shadow: false,
  props: { label: { type: String } },
  controller: create.controller((self) => ({
    [Lifecycle.Mount]: () => void mounts.push(self.props.label),
  })),
  view: ({ props }) => html`<u>${props.label}</u>`,
});
create.element("x-parent", {
  model: {},
  provide: [[theme, () => "dark"]],
  view: () => html`<x-themed></x-themed><x-light .label=${"given"}></x-light>`,
});
create.element("x-count", {
  model: { count: 0 },
  props: { count: { type: Number, model: true, reflect: true } },
  view: ({ model }) => html`<p>${model.count}</p>`,
});

create.element("x-light-number", {
  model: {},
  shadow: false,
  props: { n: { type: Number, default: 0 } },
  view: ({ props }) => html`<u>${props.n}</u>`,
});

create.element("x-numbers", {
  model: {},
  aria: () => ({ role: "list", ariaLabel: "Numbers" }),
  view: () => html`<x-light-number .n=${7}></x-light-number>`,
});

create.element("x-markup", { model: {}, view: () => unsafeHTML(rows().data?.[0]) });
