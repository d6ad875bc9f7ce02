import { tryLocalStorage } from "../storage/local.js";

/**
 * A list of stored actions that all pages can read. It is kept in `localStorage` and not in the
 * records, since a page must leave a record as it is if it cannot read it, or does not own it.
 */
export class UuidList {
  readonly #name: string;

  constructor(listName: string, key: string) {
    this.#name = `marea-outbox-${listName} ${JSON.stringify(key)}`;
  }

  read(): string[] {
    return tryLocalStorage(() => JSON.parse(localStorage.getItem(this.#name)!) as string[]) ?? [];
  }

  add(uuids: string[]): void {
    this.#write([...new Set([...this.read(), ...uuids])]);
  }

  delete(uuid: string): void {
    const uuids = this.read();
    if (uuids.includes(uuid)) this.#write(uuids.filter((other) => other !== uuid));
  }

  clear(): void {
    this.#write([]);
  }

  #write(uuids: string[]): void {
    tryLocalStorage(() => {
      if (uuids.length) localStorage.setItem(this.#name, JSON.stringify(uuids));
      else localStorage.removeItem(this.#name);
    });
  }
}
