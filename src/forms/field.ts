import { DEV, warn } from "../dev.js";

/** What a field shows, apart from any type: text, a tick, or the chosen options or files. */
export type Shown = string | boolean | (string | File)[];

/** Native fields, Shoelace's and Web Awesome's all have this much in common. */
type Control = HTMLElement & {
  value: unknown;
  checked?: boolean;
  multiple?: boolean;
};

/** Reads and writes one form field, whatever its make. */
export class Field {
  readonly #control: Control;

  constructor(element: Element) {
    this.#control = element as Control;
  }

  /** `"text"`, `"number"`, `"checkbox"`, `"select"` and so on, without a library's prefix. */
  get kind(): string {
    const control = this.#control;
    const tag = control.localName.replace(/^\w+-/, "");
    if (tag === "input")
      return (control as HTMLInputElement).type ?? control.getAttribute("type") ?? "text";
    return (
      { switch: "checkbox", slider: "range", rating: "range", "number-input": "number" }[tag] ?? tag
    );
  }

  /** Whether its value comes bit by bit, and not by one tick or choice. */
  get isTypedInto(): boolean {
    return !/^(checkbox|radio|radio-group|select|file)$/.test(this.kind);
  }

  /** For a radio button or a checkbox in a group: the value that it stands for. */
  get option(): string {
    return String(this.#control.value ?? this.#control.getAttribute("value"));
  }

  /** Whether it holds text that it will not give out: a number field shows "-" and says "". */
  get badInput(): boolean {
    return this.#input.validity?.badInput === true;
  }

  get isMultiple(): boolean {
    const control = this.#control;
    return this.kind === "select" && (control.multiple ?? control.hasAttribute("multiple"));
  }

  /** Whether a native field no longer shows what its markup says, so the user has been at it. */
  get isEdited(): boolean {
    const input = this.#control as HTMLInputElement;
    if (this.#control instanceof HTMLSelectElement) {
      return [...this.#control.options].some(
        (option, i) => option.selected && !option.defaultSelected && (i > 0 || input.multiple),
      );
    }
    if (input.localName.includes("-")) return false;
    if (this.#ticks) return input.checked !== input.defaultChecked;
    // With no value in the markup, a range or colour field makes one up.
    return (
      input.value !== input.defaultValue &&
      (!!input.defaultValue || !/^(range|color)$/.test(this.kind))
    );
  }

  get form(): Element | null {
    const { form } = this.#control as HTMLInputElement;
    const id = this.#control.getAttribute("form");
    if (form instanceof Element) return form;
    return id
      ? (this.#control.getRootNode() as Document).getElementById(id)
      : this.#control.closest("form");
  }

  /** The native field itself, or the one inside a library's. */
  get #input(): Partial<HTMLInputElement> & Element {
    return this.#control.shadowRoot?.querySelector("input, textarea") ?? (this.#control as Element);
  }

  get #ticks(): boolean {
    return this.kind === "checkbox" || this.kind === "radio";
  }

  read(): Shown {
    const control = this.#control;
    if (this.#ticks) return control.checked === true;
    if (this.kind === "file") return [...((control as HTMLInputElement).files ?? [])];
    if (control instanceof HTMLSelectElement && control.multiple) {
      return [...control.selectedOptions].map((option) => option.value);
    }
    const { value } = control;
    if (Array.isArray(value)) return value.map(String);
    return this.isMultiple ? [] : String(value ?? "");
  }

  write(shown: Shown): void {
    const control = this.#control;
    if (
      DEV &&
      control.localName === "sl-select" &&
      [shown].flat().some((text) => / /.test(`${text}`))
    ) {
      warn("select-space", `<sl-select> cannot hold "${shown}": its values may have no spaces.`);
    }
    if (typeof shown === "boolean") control.checked = shown;
    else if (this.kind === "file") this.#writeFiles(shown as File[]);
    else if (control instanceof HTMLSelectElement && Array.isArray(shown)) {
      for (const option of control.options) option.selected = shown.includes(option.value);
    } else if (this.kind === "range") control.value = Number(shown);
    else if (typeof shown === "string") this.#writeText(shown);
    else control.value = shown;
  }

  /** Whether it meets its own constraints, such as `required`. `error` is what `showError` has given it. */
  isValidApartFrom(error: string | undefined): boolean {
    const control = this.#control as HTMLInputElement;
    // A library's control may work its validity out only at its next render.
    const isLate = control.localName.startsWith("wa-");
    if (this.kind === "select" || this.kind === "radio-group") {
      return !control.hasAttribute("required") || String(this.read()) !== "";
    }
    const checked = isLate ? this.#input : control;
    if (error) checked.setCustomValidity?.("");
    const isValid = checked.validity?.valid !== false;
    if (error && !isLate) checked.setCustomValidity?.(error);
    return isValid;
  }

  /** Gives the control an error as its custom validity, once it has rendered. */
  async showError(currentError: () => string | undefined): Promise<void> {
    const control = this.#control as HTMLInputElement & { updateComplete?: Promise<unknown> };
    if (control.localName.includes("-")) {
      await customElements.whenDefined(control.localName);
      await control.updateComplete;
    }
    const error = currentError();
    control.setCustomValidity?.(error ?? "");
    for (const element of [control, this.#input]) {
      if (error) element.setAttribute("aria-invalid", "true");
      else element.removeAttribute("aria-invalid");
    }
  }

  #writeFiles(files: File[]): void {
    const transfer = new DataTransfer();
    for (const file of files) transfer.items.add(file);
    (this.#control as HTMLInputElement).files = transfer.files;
  }

  /**
   * Keeps the caret as far from the end as it was. That suits text that was refused, added to or
   * changed in case.
   */
  #writeText(text: string): void {
    const control = this.#control;
    const input = this.#input as HTMLInputElement;
    const { selectionStart, selectionEnd } = input;
    const editing = this.kind !== "select" && selectionStart != null && input.matches(":focus");
    const shift = editing ? text.length - input.value.length : 0;
    control.value = text;
    if (!editing) return;
    // A library's field would only do this at its next render, and lose the caret then.
    input.value = text;
    input.setSelectionRange(
      Math.max(0, selectionStart + shift),
      Math.max(0, selectionEnd! + shift),
    );
  }
}
