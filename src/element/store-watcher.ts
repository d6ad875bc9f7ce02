import type { LitElement, PropertyValues } from "lit";
import { Watcher } from "../reads/watcher.js";
import { whenParsed } from "./parsed.js";

/**
 * Has a plain Lit element follow what its `render` reads of stores, entries, history and outboxes.
 *
 * @example
 * class Count extends StoreWatcher(LitElement) {
 *   render() {
 *     return html`${basket.model.items.length} items`;
 *   }
 * }
 */
export function StoreWatcher<Base extends abstract new (...args: never[]) => LitElement>(
  base: Base,
): Base {
  return class extends (base as unknown as typeof LitElement) {
    readonly #check = (): void => {
      if (!this.isUpdatePending && this.#watcher.stale) this.requestUpdate();
    };
    readonly #watcher: Watcher = new Watcher(this.#check);

    override connectedCallback(): void {
      super.connectedCallback();
      this.#watcher.connect();
      this.#check();
    }

    override disconnectedCallback(): void {
      super.disconnectedCallback();
      // Wait a microtask: a move within the page disconnects and reconnects at once.
      queueMicrotask(() => {
        if (!this.isConnected) this.#watcher.disconnect();
      });
    }

    protected override update(changed: PropertyValues): void {
      const firstRender = this.#hydrates ? this : undefined;
      this.#watcher.track(() => super.update(changed), { firstRender });
    }

    protected override scheduleUpdate(): void | Promise<unknown> {
      return whenParsed(this.#hydrates, () => super.scheduleUpdate());
    }

    /** Only a server leaves Lit's comments in a root that has not been rendered. */
    get #hydrates(): boolean {
      return !this.hasUpdated && this.shadowRoot?.lastChild?.nodeType === Node.COMMENT_NODE;
    }
  } as unknown as Base;
}
