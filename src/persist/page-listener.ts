import type { PersistedModel } from "./persisted-model.js";

/**
 * Loads when another tab may have written, and saves when this one may be about to close. It holds
 * the model weakly, so that the window does not keep a removed element alive.
 */
export class PageListener {
  readonly #persisted: WeakRef<PersistedModel>;
  readonly #controller = new AbortController();

  constructor(persisted: PersistedModel, onStop: () => void) {
    this.#persisted = new WeakRef(persisted);
    const { signal } = this.#controller;
    signal.addEventListener("abort", onStop);
    for (const type of ["storage", "pageshow", "pagehide"]) {
      globalThis.window?.addEventListener(type, this, { signal });
    }
    globalThis.document?.addEventListener("visibilitychange", this, { signal });
  }

  get stopped(): boolean {
    return this.#controller.signal.aborted;
  }

  stop(): void {
    this.#controller.abort();
  }

  handleEvent({ type, key }: StorageEvent): void {
    const persisted = this.#persisted.deref();
    if (!persisted) this.stop();
    // A page that comes back from the back-forward cache has missed the storage events.
    else if (type === "pageshow") persisted.load();
    else if (type !== "storage") persisted.save();
    else if (key === null || key === persisted.key) persisted.load();
  }
}
