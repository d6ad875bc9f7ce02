import { isObject } from "../model/tree.js";
import type { PropOptions } from "./options.js";

/** A prop's options, with nothing left out. */
export interface Prop {
  readonly name: string;
  readonly attribute: string | undefined;
  readonly type: unknown;
  readonly initial: unknown;
  readonly reflect: boolean;
}

const TYPES: unknown[] = [String, Number, Boolean, Object, Array];

export function attributeName(prop: string, option: string | boolean): string | undefined {
  const name = option === true ? prop.replace(/([a-z\d])([A-Z])/g, "$1-$2") : option;
  return name ? name.toLowerCase() : undefined;
}

export function describeProps(tag: string, props: Record<string, PropOptions>): Prop[] {
  return Object.entries(props).map(([name, options]) => {
    const { default: initial, attribute = true, reflect = false } = options;
    const implied = (initial ?? "").constructor;
    const type = options.type ?? (TYPES.includes(implied) ? implied : Object);
    if (!isObject(options) || !TYPES.includes(type)) {
      throw new TypeError(
        `<${tag}>: declare "${name}" as { type }, with String, Number, Boolean, Object or Array.`,
      );
    }
    return {
      name,
      attribute: attributeName(name, attribute),
      type,
      initial: type === Boolean && !("default" in options) ? false : initial,
      reflect,
    };
  });
}

/** The value of an attribute's text, or `undefined` if it does not parse. */
export function parse({ type }: Prop, text: string): unknown {
  if (type === String) return text;
  if (type === Boolean) return true;
  if (type === Number) return text.trim() && !Number.isNaN(+text) ? +text : undefined;
  try {
    const value: unknown = JSON.parse(text);
    if (type === Array ? Array.isArray(value) : typeof value === "object") return value;
  } catch {
    // The caller reports it, with the tag and the text.
  }
  return undefined;
}

/** The text of a value, or `null` for no attribute. */
export function print({ type }: Prop, value: unknown): string | null {
  if (type === Boolean) return value ? "" : null;
  if (value == null) return null;
  return type === Object || type === Array ? JSON.stringify(value) : String(value);
}

export function expected({ type }: Prop): string {
  return type === Number ? "a number" : type === Array ? "a JSON array" : "a JSON object";
}
