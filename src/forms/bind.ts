import { type ElementPart, type ReactiveElement, noChange } from "lit";
import { AsyncDirective, type PartInfo, PartType, directive } from "lit/async-directive.js";
import { type Bindable, Codec, INCOMPLETE } from "./codec.js";
import { Field } from "./field.js";

export interface BindOptions {
  /** What an emptied number field or a cleared select gives. */
  empty?: null | undefined;
  /** The type to give back while the model has shown none, as with an empty list of ids. */
  type?: "string" | "number" | "bigint" | "boolean";
  /** Also reports text that is still being composed, as it is all the time on phone keyboards. */
  composing?: boolean;
}

type OnChange = (value: Bindable) => unknown;

const EVENTS = [
  "input",
  "change",
  "sl-input",
  "sl-change",
  "compositionstart",
  "compositionend",
  "focusout",
];

function same(a: unknown, b: unknown): boolean {
  if (!Array.isArray(a) || !Array.isArray(b)) return a === b || Object.is(a, b);
  // A select lists its choices in its own order.
  return a.length === b.length && a.every((item) => b.includes(item));
}

class Bind extends AsyncDirective {
  #element?: Element;
  #host?: Partial<ReactiveElement>;
  #field!: Field;
  #codec!: Codec;
  #onChange!: OnChange;
  /** The model's value. */
  #value: Bindable;
  /** Values handed to `onChange` whose actions have not ended. The model may lag behind them. */
  readonly #sent: Bindable[] = [];
  /** What the model held at first, which a reset of the form goes back to. */
  #initial: Bindable;
  #root?: Node;
  #composing = false;
  #reportsComposing?: boolean;
  /** Whether the user has left text in the field that is no value yet. */
  #incomplete = false;

  constructor(info: PartInfo) {
    super(info);
    if (info.type !== PartType.ELEMENT) {
      throw new Error("bind() goes in the field's tag: <input ${bind(value, onChange)}>.");
    }
  }

  render(_value: Bindable, _onChange: OnChange, _options: BindOptions): unknown {
    return noChange;
  }

  override update(
    part: ElementPart,
    [value, onChange, options]: Parameters<Bind["render"]>,
  ): unknown {
    const first = !this.#element;
    if (first) {
      this.#element = part.element;
      this.#host = part.options?.host;
      this.#field = new Field(part.element);
      this.#codec = new Codec(this.#field);
      this.#initial = value;
      if (this.isConnected) this.reconnected();
    }
    if ("empty" in options) this.#codec.empty = { value: options.empty };
    this.#codec.type ??= options.type;
    this.#codec.learn(value);

    const isNews = !same(value, this.#value) && !this.#sent.some((sent) => same(sent, value));
    this.#value = value;
    this.#onChange = onChange;
    this.#reportsComposing = options.composing;
    // Only a server's field is in the page before its first render. The user may have typed in it.
    if (first && part.element.isConnected && this.#field.isEdited)
      queueMicrotask(() => this.#report());
    else if (first) this.#field.write(this.#codec.show(value));
    else if (isNews || !(this.#sent.length || this.#incomplete)) this.#showModel();
    // Options, and attributes such as `max`, may be rendered after this part.
    if (first || this.#field.kind === "select") queueMicrotask(() => this.#settle());
    return noChange;
  }

  handleEvent(event: Event): void {
    if (event.type === "reset") return this.#onReset(event);
    if (event.target !== this.#element) return;
    if (event.type === "focusout") {
      // A date field says nothing when its last segment is emptied.
      if (this.#incomplete) this.#report();
      this.#incomplete = false;
      this.#composing = false;
      return this.#settle();
    }
    if (event.type.startsWith("composition")) this.#composing = event.type === "compositionstart";
    if (this.#reportsComposing || !(this.#composing || (event as InputEvent).isComposing))
      this.#report();
  }

  protected override disconnected(): void {
    for (const type of EVENTS) this.#element!.removeEventListener(type, this);
    this.#root?.removeEventListener("reset", this, { capture: true });
  }

  protected override reconnected(): void {
    for (const type of EVENTS) this.#element!.addEventListener(type, this);
    // The field is not in its root yet, and may get its form later still.
    queueMicrotask(() => {
      if (!this.isConnected) return;
      this.#root = this.#element!.getRootNode();
      this.#root.addEventListener("reset", this, { capture: true });
    });
  }

  #onReset(event: Event): void {
    if (event.target !== this.#field.form) return;
    const before = this.#value;
    const finish = async (): Promise<void> => {
      // After a click, microtasks run before the browser has reset the fields.
      if (event.eventPhase) {
        setTimeout(finish);
        return;
      }
      await this.#host?.updateComplete;
      if (event.defaultPrevented) return;
      this.#incomplete = false;
      // If a `reset` listener has changed the model, that value stays.
      if (same(before, this.#value) && !same(before, this.#initial)) void this.#send(this.#initial);
      else this.#settle();
    };
    queueMicrotask(finish);
  }

  /** Hands `onChange` what the field shows, if that is a new value. */
  #report(): void {
    const known = this.#sent.length ? this.#sent.at(-1) : this.#value;
    const value = this.#read(known);
    this.#incomplete = value === INCOMPLETE && this.#field.kind !== "radio";
    // One change can raise up to four events.
    if (value === INCOMPLETE || same(value, known) || (known == null && value === "")) return;
    void this.#send(value);
  }

  /** A refused value causes no render, so the field is checked once the action has ended. */
  async #send(value: Bindable): Promise<void> {
    this.#sent.push(value);
    try {
      await this.#onChange(value);
      await this.#host?.updateComplete;
    } finally {
      this.#sent.splice(this.#sent.indexOf(value), 1);
      this.#settle();
      // The browser has unticked the model's own radio button, and told no one.
      if (this.#field.kind === "radio" && !same(value, this.#value)) this.#refreshGroup();
    }
  }

  #refreshGroup(): void {
    const { name, form } = this.#element as HTMLInputElement;
    const root = this.#element!.getRootNode() as ParentNode;
    for (const radio of root.querySelectorAll<HTMLInputElement>("input[type=radio]")) {
      if (radio.name === name && radio.form === form) {
        radio.checked = radio.value === String(this.#value);
      }
    }
  }

  #read(current: Bindable): Bindable | typeof INCOMPLETE {
    return this.#field.badInput ? INCOMPLETE : this.#codec.parse(this.#field.read(), current);
  }

  #settle(): void {
    if (!this.#sent.length && !this.#incomplete) this.#showModel();
  }

  /** Text that already means the model's value, as "2.0" means 2, is left as it was typed. */
  #showModel(): void {
    if (this.#composing) return;
    this.#incomplete = false;
    const wanted = this.#codec.show(this.#value);
    const shown = this.#field.read();
    if (same(shown, wanted)) return;
    if (typeof shown === "boolean" || !same(this.#read(this.#value), this.#value))
      this.#field.write(wanted);
  }
}

const bound = /* @__PURE__ */ directive(Bind);

type Widened<T> = T extends boolean ? boolean : T;

/**
 * Ties a field to a value of the model: a native one, one of Shoelace's or one of Web Awesome's.
 * Have `onChange` return the dispatch, and the field waits for it before it shows the model's value.
 *
 * @example
 * html`<sl-input ${bind(self.model.email, self.actions.bound[Events.Email])}></sl-input>`;
 */
export function bind<T extends Bindable>(
  value: T,
  onChange: (value: Widened<T>) => unknown,
  options: BindOptions = {},
): unknown {
  if (typeof onChange !== "function") throw new TypeError("bind() takes a value and a function.");
  return bound(value, onChange as OnChange, options);
}
