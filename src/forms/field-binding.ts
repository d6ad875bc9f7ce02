import { type ElementPart, noChange } from "lit";
import { isObject } from "../model/tree.js";
import { Watcher } from "../reads/watcher.js";
import { announce, prepareToAnnounce } from "./announce.js";
import { type BindOptions, Binding } from "./binding.js";
import { type Bindable, INCOMPLETE } from "./codec.js";

/** A field of `marea/sync` has its members for `bind` under this key, so that this entry need not import that one. */
const FIELD = Symbol.for("marea.field");

/** What `db.table.field` gives. */
export interface BindableField {
  readonly value: Bindable | File | readonly (string | File)[];
  readonly error: string | undefined;
  readonly set: (value: never) => unknown;
}

/** All that is typed during one focus. */
interface Typing {
  set(value: unknown): unknown;
  /** Takes back what has not been sent. */
  cancel(): void;
  /** Sends now. */
  flush(): void;
  end(): void;
}

interface FieldWithTyping extends BindableField {
  readonly [FIELD]: {
    /** The same text for the same field of the same row. */
    identify(): string;
    startTyping(onGivenUp: () => void): Typing;
  };
}

export const isField = (value: unknown): value is BindableField =>
  isObject(value) && FIELD in value;

/** `bind(field)`. It follows the field by itself, so a keystroke needs no view to run. */
export class FieldBinding extends Binding {
  #source!: FieldWithTyping;
  #part!: ElementPart;
  #options!: BindOptions;
  #typing?: Typing;
  #error?: string;
  #isRefreshDue = false;
  readonly #watcher = new Watcher(() => this.#refreshSoon());

  render(_field: BindableField, _options: BindOptions): unknown {
    return noChange;
  }

  override update(
    part: ElementPart,
    [field, options]: Parameters<FieldBinding["render"]>,
  ): unknown {
    const source = field as FieldWithTyping;
    const isOtherField =
      this.element && source[FIELD].identify() !== this.#source[FIELD].identify();
    if (isOtherField) this.#endTyping();
    this.#source = source;
    this.#part = part;
    this.#options = options;
    this.#refresh({ announces: !!this.element && !isOtherField });
    if (isOtherField) this.release();
    return noChange;
  }

  override handleEvent(event: Event): void {
    const isKeystroke = /input|compositionstart/.test(event.type) && event.target === this.element;
    if (isKeystroke) prepareToAnnounce();
    if (isKeystroke && this.hasFocus && this.field.isTypedInto) this.#startTyping();
    super.handleEvent(event);
  }

  protected override reconnected(): void {
    super.reconnected();
    this.#watcher.connect();
    this.#refreshSoon();
  }

  protected override disconnected(): void {
    super.disconnected();
    this.#watcher.disconnect();
    this.#endTyping();
  }

  /** A value that the control's own constraints reject is not sent. */
  protected override read(current: Bindable): Bindable | typeof INCOMPLETE {
    const value = super.read(current);
    const isNoFile = this.field.kind === "file" && !(value as File[]).length;
    if (value !== INCOMPLETE && !isNoFile && this.field.isValidApartFrom(this.#error)) return value;
    if (this.held) this.held = { typed: INCOMPLETE };
    this.#typing?.cancel();
    return INCOMPLETE;
  }

  protected onChange(entered: Bindable): void {
    const isOneFile = this.field.kind === "file" && !this.element.hasAttribute("multiple");
    const value = isOneFile ? (entered as File[])[0] : entered;
    if (this.#typing) this.#typing.set(value);
    else if (this.field.isTypedInto) this.#source.set(value as never);
    else {
      // A tick or a choice is complete, so it needs no delay.
      const choice = this.#source[FIELD].startTyping(() => {});
      choice.set(value);
      choice.end();
    }
  }

  protected onNews(): void {
    if (!this.held) this.release();
  }

  protected onBlur(): void {
    if (this.hasFocus) return this.#typing?.flush();
    this.#endTyping();
    this.release();
  }

  #startTyping(): void {
    if (this.#typing) return;
    this.held = { typed: this.#valueForControl(this.#source.value) };
    this.#typing = this.#source[FIELD].startTyping(() => {
      this.#endTyping();
      queueMicrotask(() => {
        this.#refresh({ announces: true });
        this.release();
      });
    });
  }

  #endTyping(): void {
    const typing = this.#typing;
    this.#typing = undefined;
    this.held = undefined;
    typing?.end();
  }

  #refreshSoon(): void {
    if (this.#isRefreshDue) return;
    this.#isRefreshDue = true;
    queueMicrotask(() => {
      this.#isRefreshDue = false;
      if (this.isConnected && this.#watcher.stale) this.#refresh({ announces: true });
    });
  }

  #refresh({ announces }: { announces: boolean }): void {
    const source = this.#source;
    const { value, error } = this.#watcher.track(() => ({
      value: source.value,
      error: source.error,
    }));
    const isFirst = !this.element;
    this.show(this.#part, this.#valueForControl(value), this.#options);
    if (isFirst) this.codec.emptyMeansNull();
    if (error === this.#error) return;
    this.#error = error;
    void this.field.showError(() => this.#error);
    if (error && announces) announce(error);
  }

  /** A file control cannot show a file that the server has, which is only an address. */
  #valueForControl(value: BindableField["value"]): Bindable {
    const items = [value].flat();
    const isFileControl = (this.#part.element as HTMLInputElement).type === "file";
    return isFileControl ? items.filter((item) => item instanceof File) : (value as Bindable);
  }
}
