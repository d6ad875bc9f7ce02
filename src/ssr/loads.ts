import { QueryClient } from "@tanstack/query-core";
import { toTagged } from "../model/tagged.js";
import { ensure } from "../model/tree.js";
import { observe } from "../query/resource/watches.js";
import { type Request, type Target, fetchInto } from "../query/served.js";

/** With no `gcTime` the cache sets no timer, and it is thrown away whole. */
const ONCE = { retry: false, gcTime: Infinity };

/** The loads of one call of `renderWithData`, in a cache of their own. */
export class Loads implements Request {
  readonly client = new QueryClient();
  /** How many have been asked for and have not been shown to a render yet. */
  open = 0;
  /** Hears that one has ended. */
  onEnd?: () => void;

  /** What views have read, and each load, whoever asked for it. */
  readonly #asked = new Set<string>();
  readonly #loads = new Map<string, Promise<unknown>>();
  readonly shown = new Map<string, { target: Target; data: unknown; text: string }>();
  /** These wait for the next render, so that all of one render sees the same. */
  readonly #ended: (() => unknown)[] = [];
  #stopped = false;

  get hasNews(): boolean {
    return this.#ended.length > 0;
  }

  /** The data that the last render had, as an inert element. */
  get script(): string {
    const texts = [...this.shown.values()].map(({ text }) => text);
    return this.#asked.size
      ? `<script type="application/json" data-marea>[${texts.join()}]</script>`
      : "";
  }

  read(target: Target): unknown {
    const { hash } = target;
    const isEnabled = (): boolean =>
      observe(this.client, target, ONCE).getCurrentResult().isEnabled;
    if (!this.#stopped && !this.#asked.has(hash) && isEnabled()) {
      this.#asked.add(hash);
      this.open++;
      void this.#show(target);
    }
    return this.shown.get(hash)?.data;
  }

  load(target: Target): Promise<unknown> {
    return ensure(this.#loads, target.hash, async () => {
      if (!this.#stopped) return fetchInto(this.client, target, ONCE);
      throw new Error(`renderWithData has ended, so ${target.hash} is not loaded.`);
    });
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

  async #show(target: Target): Promise<void> {
    const { hash } = target;
    try {
      const data = await this.load(target);
      const text = toTagged([hash, data]);
      this.#ended.push(() => this.shown.set(hash, { target, data, text }));
    } catch (error) {
      if (!this.#stopped) console.error(`renderWithData: ${hash} is left to the browser.`, error);
      this.#ended.push(() => {});
    }
    this.onEnd?.();
  }
}
