/**
 * Notes in `localStorage` what must not be lost if the page closes now. A write to IndexedDB takes
 * some milliseconds, and one to `localStorage` is synchronous. Each page has its own note, so no
 * two overwrite each other.
 */
import { fromTagged, isPlainData, toTagged } from "../../extension.js";
import { tryLocalStorage } from "../../storage/local.js";
import type { Ending, StoredRecord } from "../format.js";

/** Each ending writes the whole note again, so this bounds what one action writes. */
const MAX_ENDINGS = 60;
const MAX_NOTES = 20;
/** `localStorage` is small, and is the application's too. So one note takes this many characters of records at most. */
const MAX_UNSAVED_LENGTH = 20_000;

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
    let endingCount = 0;
    for (const [index, note] of notes.entries()) {
      const isOld = index >= MAX_NOTES || endingCount >= MAX_ENDINGS / 2;
      if (isOld) this.#write({ ...note, ended: [], ids: index < MAX_NOTES ? note.ids : [] });
      endingCount += note.ended.length;
    }
    return notes;
  }

  noteEnding(ending: Ending): void {
    const { ended, unsaved } = this.#note;
    this.#change({
      ended: [...ended.slice(1 - MAX_ENDINGS), ending],
      unsaved: unsaved.filter(({ uuid }) => uuid !== ending.uuid),
    });
  }

  /** Returns whether the note has all the records. */
  noteWaiting(records: StoredRecord[], ids: JournalNote["ids"]): boolean {
    const unsaved: StoredRecord[] = [];
    let length = 0;
    for (const record of records) {
      // A `File` or a class instance would not come back from a text as it was.
      const text = isPlainData(record) && tryLocalStorage(() => toTagged(record));
      if (!text || length + text.length > MAX_UNSAVED_LENGTH) continue;
      length += text.length;
      unsaved.push(withoutUndefined(record));
    }
    const isWritten = this.#change({ unsaved, ids });
    return !records.length || (isWritten && unsaved.length === records.length);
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

  #change(change: Partial<JournalNote>): boolean {
    this.#note = { ...this.#note, ...change, at: Date.now() };
    return this.#write(this.#note);
  }

  /** Returns whether `localStorage` has taken it. */
  #write(note: JournalNote): boolean {
    const name = this.#prefix + note.page;
    const isEmpty = !note.ended.length && !note.unsaved.length && !note.ids.length;
    return !!tryLocalStorage(() => {
      if (isEmpty) localStorage.removeItem(name);
      else localStorage.setItem(name, toTagged(note));
      return true;
    });
  }
}

/** JSON makes `null` of an `undefined` in a list, such as the payload of an action that has none. */
function withoutUndefined(record: StoredRecord): StoredRecord {
  const trim = <T extends readonly unknown[]>(pair: T): T =>
    pair[1] === undefined ? (pair.slice(0, 1) as unknown as T) : pair;
  return { ...record, action: trim(record.action), once: record.once.map(trim) };
}
