import type { ComplexAttributeConverter } from "lit";
import { isObject } from "../model/tree.js";
import type { PropOptions } from "./options.js";

/** A prop's options, with nothing left out. */
export interface Prop {
  readonly name: string;
  readonly attribute: string | undefined;
  readonly type: unknown;
  readonly initial: unknown;
  readonly hasDefault: boolean;
  readonly reflect: boolean;
  readonly model: boolean;
  /** Set for a control's `name`, `disabled` and `form`, which its form reads from the attributes. */
  readonly isReadByForm?: boolean;
  readonly values: readonly unknown[] | undefined;
  readonly converter: ComplexAttributeConverter;
}

const TYPES: unknown[] = [String, Number, Boolean, Object, Array, Date];

export function attributeName(prop: string, option: string | boolean): string | undefined {
  const name = option === true ? prop.replace(/([a-z\d])([A-Z])/g, "$1-$2") : option;
  return name ? name.toLowerCase() : undefined;
}

/** `XCard` for `x-card`. */
export function className(tag: string): string {
  return String(tag).replace(/(?:^|\W+)(\w)/g, (_, letter: string) => letter.toUpperCase());
}

export function describeProps(tag: string, props: Record<string, PropOptions>): Prop[] {
  return Object.entries(props).map(([name, options]) => {
    const { default: initial, attribute = true, reflect = false, values, converter = {} } = options;
    const implied = (initial ?? values?.[0] ?? "").constructor;
    const type = options.type ?? (TYPES.includes(implied) ? implied : Object);
    if (!isObject(options) || !(TYPES.includes(type) || options.converter)) {
      throw new TypeError(
        `<${tag}>: declare "${name}" as { type }, with String, Number, Boolean, Object, Array or Date.`,
      );
    }
    return {
      name,
      attribute: attributeName(name, attribute),
      type,
      initial: type === Boolean && !("default" in options) ? false : initial,
      hasDefault: "default" in options,
      reflect,
      model: !!options.model,
      values,
      converter: typeof converter === "function" ? { fromAttribute: converter } : converter,
    };
  });
}

const ISO_DATE = /^(\d{4}-\d\d(?:-\d\d)?)(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?$/;

function parseDate(text: string): Date {
  const day = ISO_DATE.exec(text)?.[1];
  const date = new Date(text);
  // Left to itself, `Date` guesses at other spellings, and takes 30 February for a day in March.
  if (day && date.toJSON() && new Date(day).toJSON()?.startsWith(day)) return date;
  throw new Error("is not an ISO 8601 date, such as 2026-05-01 or 2026-05-01T09:30Z");
}

function parseJson(text: string, type: unknown): unknown {
  const problem = `is not a JSON ${type === Array ? "array" : "object"}`;
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (cause) {
    throw new Error(`${problem} (${(cause as Error).message})`, { cause });
  }
  if (type === Array ? Array.isArray(value) : typeof value === "object") return value;
  throw new Error(problem);
}

/**
 * Parses an attribute's text. `undefined` means the default. An error's message is written to
 * follow the quoted attribute.
 */
export function parse({ type, values, converter }: Prop, text: string | null): unknown {
  if (converter.fromAttribute) {
    try {
      return converter.fromAttribute(text, type);
    } catch (cause) {
      throw new Error(`could not be converted (${(cause as Error)?.message ?? cause})`, { cause });
    }
  }
  if (text === null) return undefined;
  // This takes off a byte-order mark too.
  const trimmed = text.trim();
  if (values) {
    const like = values.filter((value) => String(value).toLowerCase() === trimmed.toLowerCase());
    if (like.length) return like.find((value) => value === trimmed) ?? like[0];
    throw new Error(`is not one of ${values.join(", ")}`);
  }
  if (type === String) return text;
  if (type === Boolean) return true;
  if (type === Date) return parseDate(trimmed);
  if (type !== Number) return parseJson(trimmed, type);
  if (trimmed && !Number.isNaN(+trimmed)) return +trimmed;
  throw new Error("is not a number");
}

/** The text of a value, or `null` for no attribute. */
export function print({ type, converter, attribute }: Prop, value: unknown): string | null {
  // An empty `form` attribute would detach the control from the form around it.
  if (attribute === "form" && value === "") return null;
  if (converter.toAttribute)
    return (converter.toAttribute(value, type) as string | undefined) ?? null;
  if (type === Boolean) return value ? "" : null;
  if (value == null) return null;
  if (type === Date && value instanceof Date) return value.toJSON();
  return type === Object || type === Array ? JSON.stringify(value) : String(value);
}

export function writeAttribute(element: Element, name: string, text: string | null): void {
  if (text === null) element.removeAttribute(name);
  else element.setAttribute(name, text);
}
