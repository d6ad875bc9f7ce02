/**
 * Remembers what an earlier invocation of a handler made. A thing is known by its key and by how
 * often that key has come up in this invocation, so a new branch does not shift the others.
 */
export class Memo {
  readonly #slots = new Map<unknown, { values: unknown[]; next: number }>();

  recall<T>(key: unknown, make: () => T): T {
    let slot = this.#slots.get(key);
    if (!slot) this.#slots.set(key, (slot = { values: [], next: 0 }));
    const index = slot.next++;
    if (!(index in slot.values)) slot.values[index] = make();
    return slot.values[index] as T;
  }

  /** Starts the count again, for a new invocation. */
  rewind(): void {
    for (const slot of this.#slots.values()) slot.next = 0;
  }
}
