/**
 * Development only: notices two `io` or `once` calls that look the same, or will once they are
 * minified.
 */
import { ensure } from "../model/tree.js";
import { currentFrame } from "./call-context.js";

/** Capturing a stack is slow, and a mix-up shows in the first few invocations. */
const MAX_CHECKED_INVOCATIONS = 20;

const TOKEN = /(["'])(?:\\.|(?!\1).)*\1|\.\s*[\w$]+|([A-Za-z_$][\w$]*)(\s*\()?|[\s();]/g;

/**
 * A function's source without the names that a minifier chooses. The names of functions that the
 * handler's own text calls are kept.
 */
function shapeOf(source: string, isInHandler: boolean): string {
  return source.replace(TOKEN, (token, _, name?: string, call?: string) => {
    if (!name) return /^[\s();]/.test(token) ? "" : token;
    return (call && isInHandler) || /^(true|false|null|async)$/.test(name) ? name : "_";
  });
}

/**
 * The stack between `stepHandler` and here. It is the same each time that one line of a handler is
 * reached.
 */
export function callSite(): string | undefined {
  if ((currentFrame()?.run.memo.invocation ?? 0) > MAX_CHECKED_INVOCATIONS) return undefined;
  const [site, outer] = new Error().stack?.split(/\n[^\n]*stepHandler/) ?? [];
  // Keep only the positions, since a frame's name can change when its code is optimised.
  return outer === undefined
    ? undefined
    : site!
        .match(/:\d+:\d+\)?$/gm)
        ?.join()
        .replaceAll(")", "");
}

export class Lookalikes {
  /**
   * Whether this invocation has made a call that looks like, but is not, the one that an earlier
   * invocation made there.
   */
  mixed = false;
  readonly #shapes = new Map<
    string,
    { calls: { source: string; site?: string }[]; next: number }
  >();

  constructor(private readonly handler: unknown) {}

  note(kind: string, source: string, site?: string): void {
    const shape = kind + shapeOf(source, String(this.handler).includes(source));
    const group = ensure(this.#shapes, shape, () => ({ calls: [], next: 0 }));
    const earlier = (group.calls[group.next] ??= { source, site });
    group.next++;
    const isOtherSite = !!site && !!earlier.site && site !== earlier.site;
    this.mixed ||= earlier.source !== source || isOtherSite;
  }

  rewind(): void {
    this.mixed = false;
    for (const group of this.#shapes.values()) group.next = 0;
  }
}
