import { QueryClient, skipToken } from "@tanstack/query-core";
import type { Entry } from "../query/entry.js";
import type { Request } from "../query/served.js";
import { encode } from "./encode.js";

/** The loads of one call of `renderWithData`, in a cache of their own. */
export class Loads implements Request {
  readonly client = new QueryClient();
  /** How many have been asked for and have not been shown to a render yet. */
  open = 0;
  /** Hears that one has ended. */
  onEnd?: () => void;

  readonly #asked = new Set<string>();
  readonly #shown = new Map<string, { data: unknown; text: string }>();
  /** These wait for the next render, so that all of one render sees the same. */
  readonly #ended: (() => unknown)[] = [];
  #stopped = false;

  get hasNews(): boolean {
    return this.#ended.length > 0;
  }

  /** The data that the last render had, as an inert element. */
  get script(): string {
    const texts = [...this.#shown.values()].map(({ text }) => text);
    return texts.length
      ? `<script type="application/json" data-marea>[${texts.join()}]</script>`
      : "";
  }

  read(entry: Entry): unknown {
    const { hash, options } = entry;
    if (
      !this.#stopped &&
      !this.#asked.has(hash) &&
      options.enabled !== false &&
      options.queryFn !== skipToken
    ) {
      this.#asked.add(hash);
      this.open++;
      void this.#load(entry);
    }
    return this.#shown.get(hash)?.data;
  }

  showNews(): void {
    this.open -= this.#ended.length;
    for (const show of this.#ended.splice(0)) show();
  }

  /** Aborts the loads that are late, and starts no more. */
  stop(): void {
    this.#stopped = true;
    this.client.clear();
  }

  async #load({ hash, options, isInfinite }: Entry): Promise<void> {
    try {
      // With no `gcTime` the cache sets no timer, and it is thrown away whole.
      const once = { ...options, retry: false, gcTime: Infinity } as never;
      const data: unknown =
        await this.client[isInfinite ? "fetchInfiniteQuery" : "fetchQuery"](once);
      const text = encode([hash, data]);
      this.#ended.push(() => this.#shown.set(hash, { data, text }));
    } catch (error) {
      if (!this.#stopped) console.error(`renderWithData: ${hash} is left to the browser.`, error);
      this.#ended.push(() => {});
    }
    this.onEnd?.();
  }
}
