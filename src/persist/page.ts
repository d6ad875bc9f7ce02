import type { Mirror } from "./mirror.js";

/**
 * Reads when another tab may have written, and writes when this one may be about to go.
 * It holds the mirror weakly, so that the window does not keep a removed element alive.
 */
export class PageListener {
  readonly #mirror: WeakRef<Mirror>;
  readonly #controller = new AbortController();

  constructor(mirror: Mirror, onStop: () => void) {
    this.#mirror = new WeakRef(mirror);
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
    const mirror = this.#mirror.deref();
    if (!mirror) this.stop();
    // A page that comes back from the back-forward cache has missed the storage events.
    else if (type === "pageshow") mirror.pull();
    else if (type !== "storage") mirror.push();
    else if (key === null || key === mirror.key) mirror.pull();
  }
}
