import { directive } from "lit/async-directive.js";
import type { Bindable } from "./codec.js";
import { type BindableField, FieldBinding, isField } from "./field-binding.js";
import { type BindOptions, type OnChange, ValueBinding } from "./value-binding.js";

export type { BindOptions };

const bindValue = /* @__PURE__ */ directive(ValueBinding);
const bindField = /* @__PURE__ */ directive(FieldBinding);

type Widened<T> = T extends boolean ? boolean : T;

/**
 * Ties a control to a value of the model: a native one, one of Shoelace's or one of Web Awesome's.
 * Have `onChange` return the dispatch, and the control waits for it before it shows the model's value.
 *
 * @example
 * html`<sl-input ${bind(self.model.email, self.actions.bound[Events.Email])}></sl-input>`;
 */
export function bind<T extends Bindable>(
  value: T,
  onChange: (value: Widened<T>) => unknown,
  options?: BindOptions,
): unknown;
/**
 * Ties a control to a field of `marea/sync`. It saves as the user types, never rewrites their text,
 * and gives the control the server's error.
 *
 * @example
 * html`<sl-input ${bind(db.invoices.field(id, "title"))}></sl-input>`;
 */
export function bind(field: BindableField, options?: BindOptions): unknown;
export function bind(value: unknown, second?: unknown, options: BindOptions = {}): unknown {
  if (isField(value)) return bindField(value, (second ?? {}) as BindOptions);
  if (typeof second !== "function")
    throw new TypeError("bind() takes a value and a function, or a field of a table.");
  return bindValue(value as Bindable, second as OnChange, options);
}
