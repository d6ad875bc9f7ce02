import { type CSSResult, type CSSResultGroup, type CSSResultOrNative, unsafeCSS } from "lit";

const SHEET = Symbol.for("marea.sheet");

/** Class names by key, and the rules that go with them. */
export type Styles<Key extends string = never> = Readonly<Record<Key, string>> & {
  readonly [SHEET]: CSSResult;
};

/** What an element's `styles` option takes. */
export type StyleGroup = CSSResultGroup | Styles | readonly StyleGroup[];

/**
 * Turns blocks of declarations into classes. A name ends in a hash of its rules, so it is the same
 * on a server and in a browser, and cannot clash in the light DOM.
 *
 * @example
 * const styles = create.styles({ card: css`padding: 1rem; &:hover { color: teal; }` });
 * html`<div class=${styles.card}></div>`;
 */
export function styles<Key extends string>(blocks: Record<Key, CSSResult>): Styles<Key> {
  let sheet = "";
  const names = Object.entries<CSSResult>(blocks).map(([key, block]) => {
    const rules = block?.cssText;
    if (typeof rules !== "string") {
      throw new TypeError(`create.styles: "${key}" must be a css\`…\` template.`);
    }
    const name = `${key.replace(/^[\d-]|[^\w-]/g, "_")}-${hash(rules)}`;
    sheet += `.${name}{${rules}}`;
    return [key, name];
  });
  // The text has been through `css` already.
  return Object.defineProperty(Object.fromEntries(names), SHEET, { value: unsafeCSS(sheet) });
}

function hash(text: string): string {
  let sum = 0;
  for (let i = 0; i < text.length; i++) sum = (Math.imul(sum, 31) + text.charCodeAt(i)) >>> 0;
  return sum.toString(36);
}

export function sheetsOf(group: StyleGroup | undefined): CSSResultOrNative[] {
  if (Array.isArray(group)) return (group as StyleGroup[]).flatMap(sheetsOf);
  return group ? [(group as Styles)[SHEET] ?? (group as CSSResultOrNative)] : [];
}
