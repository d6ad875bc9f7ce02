/** Development only: tells when two `io` or `once` calls are, or once minified will be, taken for one. */
import { ensure } from "../model/tree.js";

const TOKEN = /(["'])(?:\\.|(?!\1).)*\1|\.\s*[\w$]+|([A-Za-z_$][\w$]*)(\s*\()?|[\s();]/g;

/**
 * A source text without the names that a minifier chooses. Two functions that a handler calls by
 * name in its own text keep different names.
 */
function shapeOf(source: string, isInHandler: boolean): string {
  return source.replace(TOKEN, (token, _, name?: string, call?: string) => {
    if (!name) return /^[\s();]/.test(token) ? "" : token;
    return (call && isInHandler) || /^(true|false|null|async)$/.test(name) ? name : "_";
  });
}

/** The calls between `stepHandler` and here, which are the same whenever one line is reached. */
export function callSite(): string | undefined {
  const [site, outer] = new Error().stack?.split(/\n[^\n]*stepHandler/) ?? [];
  // Just the positions: what a frame is called can change as its code is optimised.
  return outer === undefined
    ? undefined
    : site!
        .match(/:\d+:\d+\)?$/gm)
        ?.join()
        .replaceAll(")", "");
}

export class Lookalikes {
  /** Whether this invocation has had, at some turn, another call of a shape than an earlier one. */
  mixed = false;
  readonly #shapes = new Map<string, { calls: [source: string, site?: string][]; next: number }>();

  constructor(private readonly handler: unknown) {}

  note(kind: string, source: string, site?: string): void {
    const shape = kind + shapeOf(source, String(this.handler).includes(source));
    const group = ensure(this.#shapes, shape, () => ({ calls: [], next: 0 }));
    const [earlier, earlierSite] = (group.calls[group.next++] ??= [source, site]);
    this.mixed ||= earlier !== source || (!!site && !!earlierSite && site !== earlierSite);
  }

  rewind(): void {
    this.mixed = false;
    for (const group of this.#shapes.values()) group.next = 0;
  }
}
