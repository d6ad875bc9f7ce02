/** The smallest useful element. `npm run size` bundles it. */
import { create, html } from "marea";

const controller = create.controller((self) => ({
  add: () => self.actions.produce((draft) => draft.count++),
}));

const view = create.view(
  (self) =>
    html`<button @click=${() => self.actions.dispatch(["add"])}>${self.model.count}</button>`,
);

export const Counter = create.element("x-counter", { model: { count: 0 }, controller, view });
