import { Lifecycle } from "../action/name.js";
import { BaseElement, CONNECTOR } from "./base.js";

/** What an element with the `form` option extends: a control that behaves as an `<input>` does. */
export class FormElement extends BaseElement {
  static readonly formAssociated = true;
  // A click on its label, or a failed validation, then focuses the field inside.
  static override shadowRootOptions: ShadowRootInit = { mode: "open", delegatesFocus: true };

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
    return this.#internals.validationMessage;
  }

  get willValidate(): boolean {
    return this.#internals.willValidate;
  }

  checkValidity(): boolean {
    return this.#internals.checkValidity();
  }

  reportValidity(): boolean {
    return this.#internals.reportValidity();
  }

  formResetCallback(): void {
    const { engine } = this[CONNECTOR];
    if (!engine.lifecycle(Lifecycle.FormReset)) engine.self.store.reset();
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

  override connectedCallback(): void {
    super.connectedCallback();
    // One that waits to hydrate may not have its props yet. Its first update will do this.
    if (this.isConnected && !this.shadowRoot?.firstChild) this.#sync();
  }

  get #internals(): ElementInternals {
    this.#sync();
    return this[CONNECTOR].internals;
  }

  /** Hands the value and validity to the form, now and from now on at each change. */
  readonly #sync = (): void => {
    const connector = this[CONNECTOR];
    const { engine, definition } = connector;
    // Listeners are a set, so this subscribes once.
    engine.subscribe(this.#sync);
    connector.guard("marea/form", () => {
      const value = definition.form?.value(engine.self) ?? null;
      const error = definition.form?.error?.(engine.self) ?? "";
      const field = this.renderRoot?.querySelector<HTMLElement>("input, select, textarea");
      connector.internals.setFormValue(typeof value === "number" ? String(value) : value);
      connector.internals.setValidity({ customError: !!error }, error, field ?? undefined);
    });
  };
}
