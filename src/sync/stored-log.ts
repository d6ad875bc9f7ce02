/** Keeps the save log in `localStorage`, one item for each row, so that every tab can read it at once. */
import { tryLocalStorage } from "../storage/local.js";
import type { LogStorage, RowLog } from "./save-log.js";

const FORMAT = 1;

interface StoredLog extends RowLog {
  readonly format: number;
  /** When it was written. */
  readonly at: number;
}

export class StoredLogs implements LogStorage {
  readonly #prefix: string;
  /** What `localStorage` has refused, because it is full or forbidden. */
  readonly #unstored = new Map<string, RowLog>();

  constructor(key: string) {
    this.#prefix = `marea-sync ${JSON.stringify(key)} `;
  }

  get(key: string): RowLog | undefined {
    const stored = this.#read(key);
    return this.#unstored.get(key) ?? (stored?.format === FORMAT ? stored : undefined);
  }

  set(key: string, log: RowLog): void {
    try {
      const stored: StoredLog = { ...log, format: FORMAT, at: Date.now() };
      localStorage.setItem(this.#prefix + key, JSON.stringify(stored));
    } catch {
      this.#unstored.set(key, log);
    }
  }

  delete(key: string): void {
    this.#unstored.delete(key);
    tryLocalStorage(() => localStorage.removeItem(this.#prefix + key));
  }

  keys(): string[] {
    const names = tryLocalStorage(() => Object.keys(localStorage)) ?? [];
    const stored = names
      .filter((name) => name.startsWith(this.#prefix))
      .map((name) => name.slice(this.#prefix.length))
      .map((key) => ({ key, at: this.#read(key)?.at ?? 0 }))
      .sort((a, b) => a.at - b.at);
    return [...stored.map(({ key }) => key), ...this.#unstored.keys()];
  }

  #read(key: string): StoredLog | undefined {
    return tryLocalStorage(() => JSON.parse(localStorage.getItem(this.#prefix + key)!));
  }
}
