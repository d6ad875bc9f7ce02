import { QueryClient } from "@tanstack/query-core";
import { toTagged } from "../model/tagged-json.js";
import { ensure } from "../model/tree.js";
import { createObserver } from "../query/resource/observers.js";
import type { ServerRequest } from "../query/served.js";
import { type QuerySpec, fetchInto } from "../query/spec.js";

/** With an infinite `gcTime` the cache sets no timer. It is thrown away whole. */
const ONCE = { retry: false, gcTime: Infinity };

/** The loads of one call of `renderWithData`, in a cache of their own. */
export class Loads implements ServerRequest {
  readonly client = new QueryClient();
  /** How many loads have been started and have not been shown to a render yet. */
  open = 0;
  /** Called when a load has ended. */
  onEnd?: () => void;

  /** What views have read, and each load, whoever asked for it. */
  readonly #asked = new Set<string>();
  readonly #loads = new Map<string, Promise<unknown>>();
  readonly shown = new Map<string, { spec: QuerySpec; data: unknown; text: string }>();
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

  read(spec: QuerySpec): unknown {
    const { hash } = spec;
    const isEnabled = (): boolean =>
      createObserver(this.client, spec, ONCE).getCurrentResult().isEnabled;
    if (!this.#stopped && !this.#asked.has(hash) && isEnabled()) {
      this.#asked.add(hash);
      this.open++;
      void this.#show(spec);
    }
    return this.shown.get(hash)?.data;
  }

  load(spec: QuerySpec): Promise<unknown> {
    return ensure(this.#loads, spec.hash, async () => {
      if (!this.#stopped) return fetchInto(this.client, spec, ONCE);
      throw new Error(`renderWithData has ended, so ${spec.hash} is not loaded.`);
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

  async #show(spec: QuerySpec): Promise<void> {
    const { hash } = spec;
    try {
      const data = await this.load(spec);
      const text = toTagged([hash, data]);
      this.#ended.push(() => this.shown.set(hash, { spec, data, text }));
    } catch (error) {
      if (!this.#stopped) console.error(`renderWithData: ${hash} is left to the browser.`, error);
      this.#ended.push(() => {});
    }
    this.onEnd?.();
  }
}
