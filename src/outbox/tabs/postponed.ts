/**
 * Holds back the records of actions that are about to be replaced, as each keystroke in a long text
 * replaces the last. Only the newest is stored, a little later or when the page is hidden.
 *
 * The record that it replaces stays stored until then, so a crash loses only the last keystrokes.
 */
import type { Item } from "../item.js";

export class PostponedRecords {
  readonly #items = new Set<Item>();
  /** Each removes the record of an action that has been replaced. */
  #endings: (() => void)[] = [];
  #timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly store: (item: Item) => void) {}

  has(item: Item): boolean {
    return this.#items.has(item);
  }

  add(item: Item, delayMs: number): void {
    this.#items.add(item);
    this.#timer ??= setTimeout(() => this.flush(), delayMs);
  }

  /** Returns whether an action's end needs nothing now: it was never stored, or `end` is called later. */
  defersEnd(item: Item, end: () => void): boolean {
    if (this.#items.delete(item)) {
      // Within this tick, another record may take its place.
      queueMicrotask(() => this.#items.size || this.flush());
      return true;
    }
    const isReplaced = this.#items.size > 0 && item.isUnsent;
    if (isReplaced) this.#endings.push(end);
    return isReplaced;
  }

  flush(): void {
    if (this.#timer === undefined) return;
    const items = [...this.#items];
    const endings = this.#endings;
    this.clear();
    for (const item of items) this.store(item);
    for (const end of endings) end();
  }

  clear(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#items.clear();
    this.#endings = [];
  }
}
