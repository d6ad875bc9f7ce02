/**
 * Notes in `localStorage` what must not be lost if the page closes now. A write to IndexedDB takes
 * some milliseconds, and one to `localStorage` is synchronous. Each page has its own note, so no
 * two overwrite each other.
 */
import { fromTagged, isPlainData, toTagged } from "../../extension.js";
import { tryLocalStorage } from "../../storage/local.js";
import type { Ending, StoredRecord } from "../format.js";

const MAX_ENDINGS = 200;
const MAX_NOTES = 20;

export interface JournalNote {
  readonly page: string;
  readonly at: number;
  readonly ended: Ending[];
  /** The records that were on their way into IndexedDB when the page was hidden. */
  readonly unsaved: StoredRecord[];
  /** The temporary ids that had no real id then. */
  readonly ids: (string | number)[];
}

export class Journal {
  readonly #prefix: string;
  #note: JournalNote;

  constructor(key: string, page: string) {
    this.#prefix = `marea-outbox ${JSON.stringify(key)} `;
    this.#note = { page, at: 0, ended: [], unsaved: [], ids: [] };
  }

  /** The notes of all pages, newest first. The oldest are dropped, unless they hold an action. */
  read(): JournalNote[] {
    const notes = this.#names
      .flatMap(
        (name) =>
          tryLocalStorage(() => fromTagged(localStorage.getItem(name)!) as JournalNote) ?? [],
      )
      .filter(({ ended, unsaved, ids }) => [ended, unsaved, ids].every(Array.isArray))
      .sort((a, b) => b.at - a.at);
    for (const note of notes.slice(MAX_NOTES)) this.#write({ ...note, ended: [], ids: [] });
    return notes;
  }

  noteEnding(ending: Ending): void {
    const { ended, unsaved } = this.#note;
    this.#change({
      ended: [...ended.slice(1 - MAX_ENDINGS), ending],
      unsaved: unsaved.filter(({ uuid }) => uuid !== ending.uuid),
    });
  }

  noteWaiting(unsaved: StoredRecord[], ids: JournalNote["ids"]): void {
    this.#change({
      // A `File` or a class instance would not come back from a text as it was.
      unsaved: unsaved.filter(
        (record) => isPlainData(record) && tryLocalStorage(() => toTagged(record)),
      ),
      ids,
    });
  }

  /**
   * IndexedDB now has these records as they should be. An ending stays in the note if other tabs
   * may want it.
   */
  forget(uuids: string[], isWanted: (ending: Ending) => boolean): void {
    const written = new Set(uuids);
    const ended = this.#note.ended.filter(
      (ending) => !written.has(ending.uuid) || isWanted(ending),
    );
    const unsaved = this.#note.unsaved.filter(({ uuid }) => !written.has(uuid));
    if (ended.length + unsaved.length < this.#note.ended.length + this.#note.unsaved.length)
      this.#change({ ended, unsaved });
  }

  /** Removes the unsaved records from another page's note, since this page has stored them. */
  markTakenOver(note: JournalNote): void {
    this.#write({ ...note, unsaved: [], ids: [] });
  }

  clear(): void {
    this.#change({ ended: [], unsaved: [], ids: [] });
    for (const name of this.#names) localStorage.removeItem(name);
  }

  get #names(): string[] {
    return (
      tryLocalStorage(() => Object.keys(localStorage))?.filter((name) =>
        name.startsWith(this.#prefix),
      ) ?? []
    );
  }

  #change(change: Partial<JournalNote>): void {
    this.#note = { ...this.#note, ...change, at: Date.now() };
    this.#write(this.#note);
  }

  #write(note: JournalNote): void {
    const name = this.#prefix + note.page;
    const isEmpty = !note.ended.length && !note.unsaved.length && !note.ids.length;
    tryLocalStorage(() =>
      isEmpty ? localStorage.removeItem(name) : localStorage.setItem(name, toTagged(note)),
    );
  }
}
