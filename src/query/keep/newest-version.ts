/**
 * Keeps a tab of the application's old `version` from storing its data over the new version's. The
 * newest version that has been opened under a key is noted in `localStorage`.
 */
import { tryLocalStorage } from "../../storage/local.js";

export class NewestVersion {
  readonly #name: string;

  constructor(
    key: string,
    private readonly version: number,
    private readonly maxAge: number,
  ) {
    this.#name = `marea-cache ${JSON.stringify(key)}`;
  }

  /** After `maxAge` the newer version's data is of no use, as when that version has been withdrawn. */
  get isOutdated(): boolean {
    const noted = tryLocalStorage(() => JSON.parse(localStorage.getItem(this.#name)!));
    return noted?.version > this.version && Date.now() - noted.at <= this.maxAge;
  }

  note(): void {
    const text = JSON.stringify({ version: this.version, at: Date.now() });
    if (!this.isOutdated) tryLocalStorage(() => localStorage.setItem(this.#name, text));
  }

  clear(): void {
    tryLocalStorage(() => localStorage.removeItem(this.#name));
  }
}
