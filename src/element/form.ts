import type { PropertyValues } from "lit";
import { Lifecycle } from "../action/name.js";
import { BaseElement, CONNECTOR } from "./base.js";
import { isTextField, submitImplicitly } from "./implicit-submit.js";

/** What an element with the `form` option extends: a control that behaves as an `<input>` does. */
export class FormElement extends BaseElement {
  static readonly formAssociated = true;
  // A click on its label, or a failed validation, then focuses the field inside.
  static override shadowRootOptions: ShadowRootInit = { mode: "open", delegatesFocus: true };

  /** What `form.error` last gave. The DOMs that unit tests use do not keep it. */
  #error = "";

  constructor() {
    super();
    // Unlike `keydown`, this does not come while composing, or for a key that a listener has taken.
    this.addEventListener?.(
      "keypress",
      (event) => event.key === "Enter" && submitImplicitly(event, this.form),
    );
  }

  get name(): string {
    return this.getAttribute("name") ?? "";
  }

  set name(name: string) {
    this.setAttribute("name", name);
  }

  get disabled(): boolean {
    return this.hasAttribute("disabled");
  }

  set disabled(disabled: boolean) {
    this.toggleAttribute("disabled", disabled);
  }

  get form(): HTMLFormElement | null {
    return this.#internals.form;
  }

  get labels(): NodeList {
    return this.#internals.labels;
  }

  get validity(): ValidityState {
    return this.#internals.validity;
  }

  get validationMessage(): string {
    return this.#internals.validationMessage ?? this.#error;
  }

  get willValidate(): boolean {
    return this.#internals.willValidate;
  }

  checkValidity(): boolean {
    return this.#internals.checkValidity?.() ?? !this.#error;
  }

  reportValidity(): boolean {
    return this.#internals.reportValidity?.() ?? !this.#error;
  }

  formResetCallback(): void {
    const { engine } = this[CONNECTOR];
    if (!engine.lifecycle(Lifecycle.FormReset)) engine.self.store.reset();
  }

  /** With no handler, the text goes back into the field inside, as if it had been typed. */
  async formStateRestoreCallback(state: unknown): Promise<void> {
    if (this[CONNECTOR].engine.routes.has(Lifecycle.FormRestore)) {
      if (this[CONNECTOR].hydrates) await this.updateComplete;
      return void this[CONNECTOR].engine.lifecycle(Lifecycle.FormRestore, state);
    }
    await this.updateComplete;
    const field = this.#field;
    if (typeof state !== "string" || !isTextField(field) || field.value === state) return;
    field.value = state;
    for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
  }

  formDisabledCallback(disabled: boolean): void {
    const connector = this[CONNECTOR];
    connector.overrides =
      disabled && "disabled" in connector.props.values ? { disabled } : undefined;
    connector.feed();
  }

  protected override shouldUpdate(): boolean {
    const due = super.shouldUpdate();
    this.#sync();
    return due;
  }

  /** Only now is there a field for the browser to point at. */
  protected override update(changed: PropertyValues): void {
    super.update(changed);
    this.#sync();
  }

  override connectedCallback(): void {
    super.connectedCallback();
    // One that waits to hydrate may not have its props yet. Its first update will do this.
    if (this.isConnected && !this[CONNECTOR].hydrates) this.#sync();
  }

  get #internals(): ElementInternals {
    this.#sync();
    return this.attachInternals();
  }

  get #field(): HTMLElement | undefined {
    return (
      this.renderRoot?.querySelector<HTMLElement>("input:not([type=hidden]), select, textarea") ??
      undefined
    );
  }

  /** Hands the value and validity to the form, now and from now on at each change. */
  readonly #sync = (): void => {
    const connector = this[CONNECTOR];
    const { engine, definition } = connector;
    // Listeners are a set, so this subscribes once.
    engine.subscribe(this.#sync);
    connector.guard("marea/form", () => {
      const value = definition.form?.value(engine.self) ?? null;
      const error = (this.#error = definition.form?.error?.(engine.self) ?? "");
      const [internals, field] = [this.attachInternals(), this.#field];
      const sent = typeof value === "number" ? String(value) : value;
      const restoresText = isTextField(field) && !engine.routes.has(Lifecycle.FormRestore);
      internals.setFormValue?.(sent, restoresText ? field.value : sent);
      internals.setValidity?.({ customError: !!error }, error, field);
    });
  };
}
