/** Listeners, and the one batcher that lets several changes reach them as one. */

/** Adds a listener, and gives its remover. */
export function listen<T>(listeners: Set<T>, listener: T): () => void {
  if (typeof listener !== "function") throw new TypeError("A listener must be a function.");
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/** Calls each listener. A listener that throws is logged, and does not stop the rest. */
export function callEach<T>(listeners: Iterable<(value: T) => void>, value: T): void {
  // Go through a copy, so that a listener which subscribes again is not called for ever.
  for (const listener of [...listeners]) {
    try {
      listener(value);
    } catch (error) {
      console.error(error);
    }
  }
}

export interface Notifiable {
  notify(): void;
}

/** While a batch is open: the sources that will notify their listeners when it closes. */
let postponed: Set<Notifiable> | undefined;

/** Makes all the changes of `change` before any subscriber or view hears of one. */
export function batch(change: () => void): void {
  if (postponed) return change();
  const sources = new Set<Notifiable>();
  postponed = sources;
  try {
    change();
  } finally {
    postponed = undefined;
    for (const source of sources) source.notify();
  }
}

/** If a batch is open, has `source` notified when it closes. Returns whether one was open. */
export function postponeInBatch(source: Notifiable): boolean {
  postponed?.add(source);
  return postponed !== undefined;
}

/** Something that views can follow. It notifies once for each batch. */
export class Notifier implements Notifiable {
  readonly listeners = new Set<() => void>();

  subscribe(listener: () => void): () => void {
    return listen(this.listeners, listener);
  }

  notify(): void {
    if (!postponeInBatch(this)) callEach(this.listeners, undefined);
  }
}
