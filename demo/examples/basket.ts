import { create, each, html, select } from "marea";
import { history } from "marea/history";
import { persist } from "marea/persist";

export type Basket = {
  Model: { counts: Map<string, number> };
  Actions: ["add", string] | ["empty"];
};

export const controller = create.controller<Basket>(({ actions }) => ({
  add: (product) =>
    actions.produce(({ counts }) => counts.set(product, (counts.get(product) ?? 0) + 1)),
  empty: () => actions.produce(({ counts }) => counts.clear()),
}));

const basket = create.store<Basket>({ model: { counts: new Map() }, controller });
persist(basket, { key: "marea-demo-basket", version: 1 });
const steps = history(basket);

type Product = {
  Model: object;
  Props: {
    /** What it adds to the basket. */
    product: string;
  };
};

/** Adds one product to the basket. It renders only when its own count changes. */
create.element<Product>("x-product", {
  model: {},
  props: { product: { type: String, default: "" } },
  view: ({ props: { product } }) => html`
    <sl-button @click=${() => basket.bound.add(product)}>
      Add ${product} (${select(basket, ({ counts }) => counts.get(product) ?? 0)})
    </sl-button>
  `,
});

const line = ([product, count]: [string, number]) => html`<li>${count} × ${product}</li>`;

/** Lists the basket, which survives a reload and follows other tabs. */
create.element<{ Model: object }>("x-basket", {
  model: {},
  view: () => html`
    <ul>
      ${each(basket.model.counts, ([product]) => product, line)}
    </ul>
    <sl-button size="small" ?disabled=${!steps.canUndo} @click=${steps.undo}>Undo</sl-button>
    <sl-button size="small" ?disabled=${!steps.canRedo} @click=${steps.redo}>Redo</sl-button>
    <sl-button size="small" @click=${() => basket.bound.empty()}>Empty</sl-button>
  `,
});

export const markup = html`
  <div><x-product product="rope"></x-product> <x-product product="compass"></x-product></div>
  <x-basket></x-basket>
`;
