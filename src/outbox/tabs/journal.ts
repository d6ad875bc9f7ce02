/**
 * What must be down before the page can close. IndexedDB takes some milliseconds, and
 * `localStorage` none. Each page writes one note of its own, so no two write over each other.
 */
import { changesOf } from "../../model/changes.js";
import { isBranch } from "../../model/draft/immer.js";
import { fromTagged, toTagged } from "../../model/tagged.js";
import type { Ending, Stored } from "../format.js";

const KEPT_ENDINGS = 200;
const KEPT_NOTES = 20;

export interface Note {
  readonly page: string;
  readonly at: number;
  readonly ended: Ending[];
  /** The records that were on their way into IndexedDB when the page was hidden. */
  readonly unsaved: Stored[];
  /** The temporary ids that were waiting then. */
  readonly ids: (string | number)[];
}

/** A `File` or a class instance would not come back from a text as it was. */
const fitsInText = (value: unknown): boolean =>
  changesOf({ value }).every(
    ({ value }) => Object(value) !== value || isBranch(value) || value instanceof Date,
  );

/** Where `localStorage` is forbidden or full, IndexedDB alone does the work. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export class Journal {
  readonly #prefix: string;
  #note: Note;

  constructor(key: string, page: string) {
    this.#prefix = `marea-outbox ${JSON.stringify(key)} `;
    this.#note = { page, at: 0, ended: [], unsaved: [], ids: [] };
  }

  /** The notes of all pages, newest first. The oldest are dropped, unless they hold an action. */
  read(): Note[] {
    const notes = this.#names
      .flatMap((name) => attempt(() => fromTagged(localStorage.getItem(name)!) as Note) ?? [])
      .filter(({ ended, unsaved, ids }) => [ended, unsaved, ids].every(Array.isArray))
      .sort((a, b) => b.at - a.at);
    for (const note of notes.slice(KEPT_NOTES)) this.#write({ ...note, ended: [], ids: [] });
    return notes;
  }

  noteEnding(ending: Ending): void {
    const { ended, unsaved } = this.#note;
    this.#change({
      ended: [...ended.slice(1 - KEPT_ENDINGS), ending],
      unsaved: unsaved.filter(({ uuid }) => uuid !== ending.uuid),
    });
  }

  noteWaiting(unsaved: Stored[], ids: Note["ids"]): void {
    this.#change({
      unsaved: unsaved.filter((record) => fitsInText(record) && attempt(() => toTagged(record))),
      ids,
    });
  }

  /** IndexedDB has caught up with these. An ending stays if `isWanted` by other tabs. */
  forget(uuids: string[], isWanted: (ending: Ending) => boolean): void {
    const written = new Set(uuids);
    const ended = this.#note.ended.filter(
      (ending) => !written.has(ending.uuid) || isWanted(ending),
    );
    const unsaved = this.#note.unsaved.filter(({ uuid }) => !written.has(uuid));
    if (ended.length + unsaved.length < this.#note.ended.length + this.#note.unsaved.length)
      this.#change({ ended, unsaved });
  }

  /** Another page's records have been taken over. */
  discharge(note: Note): void {
    this.#write({ ...note, unsaved: [], ids: [] });
  }

  clear(): void {
    this.#change({ ended: [], unsaved: [], ids: [] });
    for (const name of this.#names) localStorage.removeItem(name);
  }

  get #names(): string[] {
    return (
      attempt(() => Object.keys(localStorage))?.filter((name) => name.startsWith(this.#prefix)) ??
      []
    );
  }

  #change(change: Partial<Note>): void {
    this.#write((this.#note = { ...this.#note, ...change, at: Date.now() }));
  }

  #write(note: Note): void {
    const name = this.#prefix + note.page;
    const isEmpty = !note.ended.length && !note.unsaved.length && !note.ids.length;
    attempt(() =>
      isEmpty ? localStorage.removeItem(name) : localStorage.setItem(name, toTagged(note)),
    );
  }
}
