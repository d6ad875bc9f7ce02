import { tryLocalStorage } from "../storage/local.js";

/**
 * The stored actions that could not be sent, and that a newer action has passed. Sending one later
 * could undo the newer one. The list is kept in `localStorage`, since a record that this version of
 * the app cannot read has to stay as it is.
 */
export class OvertakenRecords {
  readonly #name: string;

  constructor(key: string) {
    this.#name = `marea-outbox-overtaken ${JSON.stringify(key)}`;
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
