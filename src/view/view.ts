import type { Module } from "../module.js";
import type { Self } from "../store/self.js";

/** A Lit template made from `self`. It runs again when something that it read has changed. */
export type View<M extends Module> = (self: Self<M>) => unknown;

/**
 * Makes a view.
 *
 * @example
 * const view = create.view<Module>((self) => html`<p>Hello, ${self.model.name}</p>`);
 */
export function view<M extends Module>(template: View<M>): View<M> {
  if (typeof template !== "function") {
    throw new TypeError("create.view takes a function: (self) => html`…`.");
  }
  return template;
}
