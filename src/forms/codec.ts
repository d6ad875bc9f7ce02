import type { Field, Shown } from "./field.js";

export type Scalar = string | number | bigint | boolean;
export type Bindable = Scalar | readonly Scalar[] | readonly File[] | null | undefined;

/** What the field shows is not a value yet, as "-" is not a number. */
export const INCOMPLETE = Symbol();

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Turns a model's value into what a field shows, and back into the type that it had. */
export class Codec {
  /** The `typeof` of the last value, or item, that had one. */
  type?: string;
  /** What an empty field gives where "" is not of the type. Unknown until the model has held it. */
  empty?: { value: null | undefined };

  #isStrict = false;

  constructor(private readonly field: Field) {}

  /** For a table's field: a server takes `null` for no date, number or choice, and refuses `""`. */
  emptyMeansNull(): void {
    this.empty ??= { value: null };
    this.#isStrict = true;
  }

  learn(value: Bindable): void {
    if (this.field.kind === "file") return;
    const sample: unknown = Array.isArray(value) ? value[0] : value;
    if (typeof sample === "object" && sample !== null) {
      throw new TypeError("bind() takes text, a number, a boolean, or a list of those.");
    }
    if (sample != null) this.type = typeof sample;
    if (value == null) this.empty ??= { value };
  }

  show(value: Bindable): Shown {
    const { kind } = this.field;
    if (kind === "file") return Array.isArray(value) ? (value as File[]) : [];
    const texts = Array.isArray(value) ? value.map(String) : undefined;
    if (kind === "radio") return String(value) === this.field.option;
    if (kind === "checkbox") return texts ? texts.includes(this.field.option) : Boolean(value);
    if (this.field.isMultiple)
      return texts ?? (value == null || value === "" ? [] : [String(value)]);
    return texts ?? (value == null || Number.isNaN(value) ? "" : String(value));
  }

  /** `current` is the model's value, of which one radio button or checkbox shows only a part. */
  parse(shown: Shown, current: Bindable): Bindable | typeof INCOMPLETE {
    if (this.field.kind === "file") return shown as File[];
    if (Array.isArray(shown)) return shown.map((text) => this.#scalar(text as string) as Scalar);
    if (typeof shown === "string") return this.#scalar(shown);
    if (this.field.kind === "radio") return shown ? this.#scalar(this.field.option) : INCOMPLETE;
    if (!Array.isArray(current)) return shown;
    const option = this.#scalar(this.field.option) as Scalar;
    if (shown === current.includes(option)) return current;
    return shown ? [...current, option] : current.filter((other) => other !== option);
  }

  #scalar(text: string): Bindable | typeof INCOMPLETE {
    const { kind } = this.field;
    const type = this.type ?? (kind === "number" || kind === "range" ? "number" : "string");
    const isChoice = kind === "select" || kind === "radio-group";
    const isNoText = isChoice || (this.#isStrict && /date|time|month|week|number/.test(kind));
    if (type === "string") return !text && isNoText && this.empty ? this.empty.value : text;
    const trimmed = text.trim();
    if (!trimmed) return this.empty ? this.empty.value : INCOMPLETE;
    if (type === "boolean") return trimmed === "true";
    if (type === "bigint") return /^-?\d+$/.test(trimmed) ? BigInt(trimmed) : INCOMPLETE;
    return DECIMAL.test(trimmed) ? Number(trimmed) : INCOMPLETE;
  }
}
