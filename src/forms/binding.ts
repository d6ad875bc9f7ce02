/** What ties a control to a value, whether that is a model's or a table's field. */
import type { ElementPart, ReactiveElement } from "lit";
import { AsyncDirective, type PartInfo, PartType } from "lit/async-directive.js";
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

const EVENTS = [
  "input",
  "change",
  "sl-input",
  "sl-change",
  "compositionstart",
  "compositionend",
  "focusout",
];

export function same(a: unknown, b: unknown): boolean {
  if (!Array.isArray(a) || !Array.isArray(b)) return a === b || Object.is(a, b);
  // A select lists its choices in its own order.
  return a.length === b.length && a.every((item) => b.includes(item));
}

export abstract class Binding extends AsyncDirective {
  protected element!: Element;
  protected field!: Field;
  protected codec!: Codec;
  /** Set while the control keeps what the user has typed, whatever the model has. */
  protected held?: { readonly typed: Bindable | typeof INCOMPLETE };
  #host?: Partial<ReactiveElement>;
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

  /** Is given each new value that the user has entered. The control waits for what this returns. */
  protected abstract onChange(value: Bindable): unknown;

  /** The model has a value that the user has not just entered. */
  protected abstract onNews(): void;

  /** The control has lost the focus, or its window has. */
  protected abstract onBlur(): void;

  /** Call it with the model's value at each render. */
  protected show(part: ElementPart, value: Bindable, options: BindOptions): void {
    const first = !this.element;
    if (first) {
      this.element = part.element;
      this.#host = part.options?.host;
      this.field = new Field(part.element);
      this.codec = new Codec(this.field);
      this.#initial = value;
      if (this.isConnected) this.reconnected();
    }
    if ("empty" in options) this.codec.empty = { value: options.empty };
    this.codec.type ??= options.type;
    this.codec.learn(value);

    const isNews = !same(value, this.#value) && !this.#sent.some((sent) => same(sent, value));
    this.#value = value;
    this.#reportsComposing = options.composing;
    // Only a server's field is in the page before its first render. The user may have typed in it.
    if (first && part.element.isConnected && this.field.isEdited)
      queueMicrotask(() => this.report());
    else if (first) this.field.write(this.codec.show(value));
    else if (isNews) this.onNews();
    else this.settle();
    // Options, and attributes such as `max`, may be rendered after this part.
    if (first || this.field.kind === "select") queueMicrotask(() => this.settle());
  }

  /** It still has the focus while another window is in front. */
  protected get hasFocus(): boolean {
    const { activeElement } = this.element.getRootNode() as Document;
    return !!activeElement && this.element.contains(activeElement);
  }

  /** Shows the model's value, even in place of what is being typed. */
  protected release(): void {
    this.held = undefined;
    this.#showModel();
  }

  handleEvent(event: Event): void {
    if (event.type === "reset") return this.#onReset(event);
    if (event.target !== this.element) return;
    if (event.type === "focusout") {
      // A date field says nothing when its last segment is emptied.
      if (this.#incomplete) this.report();
      this.#incomplete = false;
      this.#composing = false;
      // A row that moves may lose the focus, and have it back at once.
      if (this.held) queueMicrotask(() => this.onBlur());
      return this.settle();
    }
    if (event.type.startsWith("composition")) this.#composing = event.type === "compositionstart";
    if (this.#reportsComposing || !(this.#composing || (event as InputEvent).isComposing))
      this.report();
  }

  protected override disconnected(): void {
    for (const type of EVENTS) this.element.removeEventListener(type, this);
    this.#root?.removeEventListener("reset", this, { capture: true });
  }

  protected override reconnected(): void {
    for (const type of EVENTS) this.element.addEventListener(type, this);
    // The field is not in its root yet, and may get its form later still.
    queueMicrotask(() => {
      if (!this.isConnected) return;
      this.#root = this.element.getRootNode();
      this.#root.addEventListener("reset", this, { capture: true });
    });
  }

  protected get rendered(): unknown {
    return this.#host?.updateComplete;
  }

  #onReset(event: Event): void {
    if (event.target !== this.field.form) return;
    const before = this.#value;
    const finish = async (): Promise<void> => {
      // After a click, microtasks run before the browser has reset the fields.
      if (event.eventPhase) {
        setTimeout(finish);
        return;
      }
      await this.rendered;
      if (event.defaultPrevented) return;
      this.#incomplete = false;
      this.held = undefined;
      // If a `reset` listener has changed the model, that value stays.
      if (same(before, this.#value) && !same(before, this.#initial)) void this.#send(this.#initial);
      else this.settle();
    };
    queueMicrotask(finish);
  }

  /** Hands `onChange` what the field shows, if that is a new value. */
  protected report(): void {
    const known = this.#sent.length ? this.#sent.at(-1) : this.#value;
    const value = this.read(known);
    this.#incomplete = value === INCOMPLETE && this.field.kind !== "radio";
    // One change can raise up to four events.
    const last = this.held ? this.held.typed : known;
    if (value === INCOMPLETE || same(value, last) || (last == null && value === "")) return;
    if (this.held) this.held = { typed: value };
    void this.#send(value);
  }

  /** A refused value causes no render, so the field is checked once the action has ended. */
  async #send(value: Bindable): Promise<void> {
    this.#sent.push(value);
    try {
      await this.onChange(value);
      await this.rendered;
    } finally {
      this.#sent.splice(this.#sent.indexOf(value), 1);
      this.settle();
      // The browser has unticked the model's own radio button, and told no one.
      if (this.field.kind === "radio" && !same(value, this.#value)) this.#refreshGroup();
    }
  }

  #refreshGroup(): void {
    const { name, form } = this.element as HTMLInputElement;
    const root = this.element.getRootNode() as ParentNode;
    for (const radio of root.querySelectorAll<HTMLInputElement>("input[type=radio]")) {
      if (radio.name === name && radio.form === form) {
        radio.checked = radio.value === String(this.#value);
      }
    }
  }

  /** What the user has entered. */
  protected read(current: Bindable): Bindable | typeof INCOMPLETE {
    return this.#parse(current);
  }

  #parse(current: Bindable): Bindable | typeof INCOMPLETE {
    return this.field.badInput ? INCOMPLETE : this.codec.parse(this.field.read(), current);
  }

  protected settle(): void {
    if (!this.#sent.length && !this.#incomplete && !this.held) this.#showModel();
  }

  /** Text that already means the model's value, as "2.0" means 2, is left as it was typed. */
  #showModel(): void {
    if (this.#composing) return;
    this.#incomplete = false;
    const wanted = this.codec.show(this.#value);
    const shown = this.field.read();
    if (same(shown, wanted)) return;
    if (typeof shown === "boolean" || !same(this.#parse(this.#value), this.#value))
      this.field.write(wanted);
  }
}
