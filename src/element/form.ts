import type { PropertyValues } from "lit";
import { Lifecycle } from "../action/name.js";
import { isObject } from "../model/tree.js";
import { parse, print } from "./attributes.js";
import { BaseElement, CONNECTOR } from "./base.js";
import { isTextField, submitImplicitly } from "./implicit-submit.js";

/**
 * The state that the browser keeps for Back starts with this when it holds the control's `model`
 * props.
 */
const PROPS = "marea:";

/** What an element with the `form` option extends: a control that behaves as an `<input>` does. */
export class FormElement extends BaseElement {
  static readonly formAssociated = true;
  // With `delegatesFocus`, a click on the label or a failed validation focuses the field inside.
  static override shadowRootOptions: ShadowRootInit = { mode: "open", delegatesFocus: true };

  /** The last result of `form.error`. jsdom and happy-dom do not keep a validation message. */
  #error = "";
  #customError = "";

  constructor() {
    super();
    // Unlike `keydown`, `keypress` is not sent while composing, or for a key that a listener has
    // prevented.
    this.addEventListener?.(
      "keypress",
      (event) => event.key === "Enter" && submitImplicitly(event, this.#internals.form),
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

  setCustomValidity(message: string): void {
    this.#customError = String(message);
    this.#sync();
  }

  formResetCallback(): void {
    const {
      engine,
      props: { inModel },
    } = this[CONNECTOR];
    const { resetValues: resting } = inModel;
    if (engine.routes.has(Lifecycle.FormReset)) {
      for (const prop of inModel.all) inModel.write(prop, resting[prop.name]);
      engine.lifecycle(Lifecycle.FormReset);
    } else engine.self.store.reset({ ...engine.initial, ...resting });
    inModel.dirty.clear();
  }

  /**
   * With no `FormRestore` handler, this sets the `model` props, or else types the text into the
   * field inside.
   */
  async formStateRestoreCallback(state: unknown): Promise<void> {
    const {
      engine,
      hydrates,
      props: { inModel },
    } = this[CONNECTOR];
    if (engine.routes.has(Lifecycle.FormRestore)) {
      if (hydrates) await this.updateComplete;
      engine.lifecycle(Lifecycle.FormRestore, state);
      return;
    }
    await this.updateComplete;
    if (typeof state === "string" && state.startsWith(PROPS) && inModel.all.length) {
      const texts = JSON.parse(state.slice(PROPS.length)) as (string | null)[];
      return inModel.all.forEach((prop, i) =>
        inModel.write(
          prop,
          parse(prop, texts[i] ?? null) ?? (prop.type === Boolean ? false : null),
        ),
      );
    }

    const field = this.#field;
    if (typeof state !== "string" || !isTextField(field) || field.value === state) return;
    field.value = state;
    for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
  }

  formDisabledCallback(disabled: boolean): void {
    const connector = this[CONNECTOR];
    connector.overrides =
      disabled && "disabled" in connector.props.values ? { disabled } : undefined;
    connector.passInputs();
  }

  protected override shouldUpdate(): boolean {
    const due = super.shouldUpdate();
    this.#sync();
    return due;
  }

  /** After a render there is a field that the browser's validation message can point at. */
  protected override update(changed: PropertyValues): void {
    super.update(changed);
    this.#sync();
  }

  override connectedCallback(): void {
    super.connectedCallback();
    // A control that waits to hydrate may not have its props yet, so that is left to its first
    // update.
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

  /**
   * What the browser should keep for when the user comes back, if that is not the submitted value.
   */
  get #state(): string | undefined {
    const {
      engine,
      model,
      props: { inModel },
    } = this[CONNECTOR];
    const field = this.#field;
    if (engine.routes.has(Lifecycle.FormRestore)) return;
    if (inModel.all.length && !field?.matches("[type=password]"))
      return PROPS + JSON.stringify(inModel.all.map((prop) => print(prop, model[prop.name])));
    return isTextField(field) ? field.value : undefined;
  }

  /** Hands the value and validity to the form, now and from now on at each change. */
  readonly #sync = (): void => {
    const connector = this[CONNECTOR];
    const { engine, definition } = connector;
    // Listeners are a set, so this subscribes once.
    engine.subscribe(this.#sync);
    connector.onInputs = this.#sync;
    connector.guard("marea/form", () => {
      const value = definition.form?.value(engine.self) ?? null;
      const found = definition.form?.error?.(engine.self);
      const { message = "", ...flags } = (
        isObject(found) ? found : { message: found ?? "" }
      ) as ValidityStateFlags & { message?: string };
      const isFlagged = Object.values(flags).some(Boolean);
      const customError = flags.customError || !!this.#customError || (!!message && !isFlagged);
      // The browser throws at a flag that comes with no message.
      this.#error = this.#customError || message || (isFlagged ? "The value is not valid." : "");
      const internals = this.attachInternals();
      const sent = typeof value === "number" ? String(value) : value;
      internals.setFormValue?.(sent, this.#state ?? sent);
      internals.setValidity?.({ ...flags, customError }, this.#error, this.#field);
    });
  };
}
