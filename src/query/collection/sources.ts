import { type Notifiable, Notifier, type Source, ensure } from "../../extension.js";

/** A source for each key, such as a row's. One is kept only while a view follows it. */
export class SourcesByKey {
  readonly #followed = new Map<string, { source: Source; notifier: Notifier }>();

  sourceOf(key: string): Source {
    const source: Source = { subscribe: (listener) => this.#subscribe(key, source, listener) };
    return this.#followed.get(key)?.source ?? source;
  }

  /** What tells the views of a key, if there are any. */
  notifierOf(key: string): Notifiable | undefined {
    return this.#followed.get(key)?.notifier;
  }

  #subscribe(key: string, source: Source, listener: () => void): () => void {
    const { notifier } = ensure(this.#followed, key, () => ({ source, notifier: new Notifier() }));
    // A view may hold two sources of one key. Ending one subscription must not end the other.
    const unsubscribe = notifier.subscribe(() => listener());
    return () => {
      unsubscribe();
      if (!notifier.listeners.size) this.#followed.delete(key);
    };
  }
}
