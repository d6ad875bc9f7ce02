import type { PropertyValues } from "lit";
import { Lifecycle } from "../action/name.js";
import { Notifier } from "../action/notify.js";
import { isObject } from "../model/tree.js";
import { tracked } from "../reads/reads.js";
import type { Prop } from "./attributes.js";
import { BaseElement, CONNECTOR } from "./base.js";
import { encodeProps, hasPasswordField, restoreProps, restoreText } from "./form-restore.js";
import { isTextField, submitImplicitly } from "./implicit-submit.js";
import type { Definition } from "./options.js";

type FormValue = string | File | FormData | null;

/** What an element with the `form` option extends: a control that behaves as an `<input>` does. */
export class FormElement extends BaseElement {
  static readonly formAssociated = true;
  // With `delegatesFocus`, a click on the label or a failed validation focuses the field inside.
  static override shadowRootOptions: ShadowRootInit = { mode: "open", delegatesFocus: true };

  /** The last result of `form.error`. jsdom and happy-dom do not keep a validation message. */
  #error = "";
  #customError = "";
  /** The message and flags as one text, so that a view can tell when they change. */
  #validityText = "";
  readonly #validityNotifier = new Notifier();
  /** Stays set when a "show password" button makes the field a text field. */
  #hasHadPassword = false;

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

  /** Writes the `form` attribute. React sets a property where there is one. */
  set form(form: HTMLFormElement | string | null | undefined) {
    const id = isObject(form) ? form.getAttribute("id") : form;
    if (id) this.setAttribute("form", id);
    else this.removeAttribute("form");
  }

  get labels(): NodeList {
    return this.#internals.labels;
  }

  get validity(): ValidityState {
    return this.#trackedInternals.validity;
  }

  get validationMessage(): string {
    return this.#trackedInternals.validationMessage ?? this.#error;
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
    const { resetValues } = inModel;
    if (engine.routes.has(Lifecycle.FormReset)) {
      for (const prop of inModel.all) inModel.write(prop, resetValues[prop.name]);
      engine.lifecycle(Lifecycle.FormReset);
    } else engine.self.store.reset({ ...engine.initial, ...resetValues });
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
    if (!restoreProps(inModel, state)) restoreText(this.#field, state);
  }

  formAssociatedCallback(): void {
    this[CONNECTOR].props.reflectFormAttributes();
  }

  formDisabledCallback(disabled: boolean): void {
    const connector = this[CONNECTOR];
    connector.overrides =
      disabled && "disabled" in connector.props.values ? { disabled } : undefined;
    connector.passInputs();
  }

  /** Enter is heard on the root, since the element itself cannot see into a closed one. */
  protected override createRenderRoot(): HTMLElement | DocumentFragment {
    const root = super.createRenderRoot();
    // Unlike `keydown`, `keypress` is not sent while composing, or for a key that a listener has
    // prevented.
    root.addEventListener?.("keypress", (event) => {
      if ((event as KeyboardEvent).key === "Enter") submitImplicitly(event, this.#internals.form);
    });
    return root;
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
    // A control that a server has rendered may not have its props yet, so that is left to its first
    // update.
    if (this.isConnected && !this[CONNECTOR].isServed) this.#sync();
  }

  get #internals(): ElementInternals {
    this.#sync();
    return this.attachInternals();
  }

  get #trackedInternals(): ElementInternals {
    const internals = this.#internals;
    tracked(this.#validityNotifier, () => this.#validityText);
    return internals;
  }

  get #field(): HTMLElement | undefined {
    return (
      this.renderRoot?.querySelector<HTMLElement>("input:not([type=hidden]), select, textarea") ??
      undefined
    );
  }

  /** What the browser may keep for when the user comes back. It writes that to a file, so a password gives nothing. */
  #stateFor(value: FormValue): FormValue {
    const { engine, model, props } = this[CONNECTOR];
    this.#hasHadPassword ||= hasPasswordField(this.renderRoot);
    if (this.#hasHadPassword) return null;
    if (engine.routes.has(Lifecycle.FormRestore)) return value;
    if (props.inModel.all.length) return encodeProps(props.inModel.all, model);
    const field = this.#field;
    return isTextField(field) ? field.value : value;
  }

  #setValidityText(text: string): void {
    if (text === this.#validityText) return;
    this.#validityText = text;
    this.#validityNotifier.notify();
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
      internals.setFormValue?.(sent, this.#stateFor(sent));
      internals.setValidity?.({ ...flags, customError }, this.#error, this.#field);
      this.#setValidityText(JSON.stringify([this.#error, flags, customError]));
    });
  };
}

/** Gives a control's `model` prop `checked` or `value` its `defaultChecked` or `defaultValue`, as an `<input>` has. */
export function defineResetProperty(prototype: object, prop: Prop, definition: Definition): void {
  const name = { checked: "defaultChecked", value: "defaultValue" }[prop.name];
  if (!name || !prop.model || name in definition.props || definition.methods?.[name]) return;
  Object.defineProperty(prototype, name, {
    configurable: true,
    get(this: BaseElement) {
      return this[CONNECTOR].inModel.resetValues[prop.name];
    },
    set(this: BaseElement, value: unknown) {
      this[CONNECTOR].inModel.setResetValue(prop, value);
    },
  });
}
