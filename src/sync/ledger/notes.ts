/**
 * Shares ledgers between tabs and reloads. Each is a note in `localStorage`, which a tab can read at
 * once, and is also posted to the open tabs, in case that storage is full.
 *
 * `docs/reference/formats.md` describes a note, and `test/sync/format-*.json` pin it.
 */
import { type Tree, has, isObject } from "../../extension.js";
import { tryLocalStorage } from "../../storage/local.js";
import { isDigest, shortened } from "./digest.js";
import type { Ledger, Write } from "./ledger.js";
import type { LedgerHost, LedgerStorage } from "./ledgers.js";

/** How many characters all the notes of one key may take. The oldest go first. */
const MAX_LENGTH = 24_000;
/** How many of a row's writes a note has. */
const MAX_WRITES = 12;

/** A note of format 2 is one of format 1 with a `ledger`, so a tab of an older release can use it too. */
interface Note {
  readonly format: 1;
  readonly at: number;
  readonly own: Record<string, unknown[]>;
  readonly saved?: Tree;
  readonly unanswered?: { copy: Tree; fields: Tree | null; edit: string };
  /** An older release may write the note again and keep this. It is then older than the note. */
  readonly ledger?: { format: 2; at: number; writes: Write[] };
}

function toNote(ledger: Ledger): Note {
  const at = Date.now();
  // A write with the revision 0 never left, so no other tab knows of it.
  const writes = ledger
    .filter(({ revision }) => revision > 0)
    .slice(-MAX_WRITES)
    .map(({ entered, before, own, seen: _seen, ...write }) => ({
      ...write,
      entered: shortened(entered),
      before: shortened(before),
      own: shortened(own),
    }));
  const own = new Map<string, unknown[]>();
  for (const [field, value] of writes.flatMap((write) => Object.entries(write.own))) {
    if (!isDigest(value)) own.set(field, [...(own.get(field) ?? []), value]);
  }
  const isCreating = writes.some(({ isCreation, state }) => isCreation && state !== "saved");
  const unanswered = isCreating ? { copy: {}, fields: null, edit: "" } : undefined;
  return {
    format: 1,
    at,
    own: Object.fromEntries(own),
    unanswered,
    ledger: { format: 2, at, writes },
  };
}

/** Throws if the note is corrupt. */
function fromNote(note: Note): Ledger {
  if (note.ledger?.at !== note.at) return fromFormat1(note);
  const { writes } = note.ledger;
  if (writes.every(({ entered, before, own }) => [entered, before, own].every(isObject)))
    return writes;
  throw new Error("a write lacks its fields");
}

/**
 * Format 1 has each field's values in order, with those that were refused among them. A value that
 * comes after the saved one counts only if its request has had no answer.
 */
function fromFormat1({ at, own, saved, unanswered }: Note): Ledger {
  const writeOf = (state: Write["state"], fields: Tree, age: number): Write => ({
    uuid: `format 1 ${at} ${age}`,
    state,
    at: at - age,
    revision: 1,
    entered: fields,
    before: {},
    own: fields,
  });
  const lastValues = Object.entries(own).flatMap(([field, values]) => {
    if (has(saved, field)) return [[field, saved![field]]];
    return has(unanswered?.fields, field) ? [] : [[field, values.at(-1)]];
  });
  const writes = [writeOf("saved", Object.fromEntries(lastValues), 1)];
  if (unanswered) writes.push(writeOf("unanswered", unanswered.fields ?? {}, 0));
  return writes;
}

export class Notes implements LedgerStorage {
  readonly #prefix: string;
  readonly #channel?: BroadcastChannel;
  /** The length of each note, oldest first. */
  readonly #lengths = new Map<string, number>();
  #totalLength = 0;

  constructor(
    key: string,
    private readonly host: LedgerHost,
  ) {
    this.#prefix = `marea-sync ${JSON.stringify(key)} `;
    if (globalThis.BroadcastChannel) this.#channel = new BroadcastChannel(`marea-sync ${key}`);
    this.#channel?.addEventListener("message", ({ data: [name, text] }) => {
      this.#count(name, text.length);
      host.onShared(name, this.#parse(name, text));
    });
  }

  readAll(): [string, Ledger][] {
    const ledgers = this.#names.map((name): [string, Ledger] => [name, this.read(name)]);
    ledgers.sort(([, a], [, b]) => (a.at(-1)?.at ?? 0) - (b.at(-1)?.at ?? 0));
    for (const [name, ledger] of ledgers) {
      const { length } = this.#textOf(name) ?? "";
      this.#count(name, length);
      // A note of format 1 has whole rows.
      if (length > MAX_LENGTH / 4) this.write(name, ledger);
    }
    return ledgers;
  }

  read(name: string): Ledger {
    const text = this.#textOf(name);
    return text ? this.#parse(name, text) : [];
  }

  write(name: string, ledger: Ledger): void {
    const text = JSON.stringify(toNote(ledger));
    this.#channel?.postMessage([name, text]);
    this.#count(name, text.length);
    this.#makeRoom();
    tryLocalStorage(() => localStorage.setItem(this.#prefix + name, text));
  }

  delete(name: string): void {
    this.#count(name, 0);
    tryLocalStorage(() => localStorage.removeItem(this.#prefix + name));
  }

  clear(): void {
    for (const name of this.#names) this.delete(name);
  }

  close(): void {
    this.#channel?.close();
  }

  get #names(): string[] {
    const names = tryLocalStorage(() => Object.keys(localStorage)) ?? [];
    const own = names.filter((name) => name.startsWith(this.#prefix));
    return own.map((name) => name.slice(this.#prefix.length));
  }

  #textOf(name: string): string | null | undefined {
    return tryLocalStorage(() => localStorage.getItem(this.#prefix + name));
  }

  #parse(name: string, text: string): Ledger {
    try {
      return fromNote(JSON.parse(text));
    } catch (cause) {
      this.delete(name);
      this.host.report(new Error(`sync: the stored note of ${name} was corrupt.`, { cause }));
      return [];
    }
  }

  #count(name: string, textLength: number): void {
    const length = textLength && this.#prefix.length + name.length + textLength;
    this.#totalLength += length - (this.#lengths.get(name) ?? 0);
    this.#lengths.delete(name);
    if (length) this.#lengths.set(name, length);
  }

  /** The notes of rows that have an edit waiting go last, since a reload would need them. */
  #makeRoom(): void {
    for (const sparesWaiting of [true, false]) {
      for (const name of this.#lengths.keys()) {
        if (this.#totalLength <= MAX_LENGTH) return;
        if (!sparesWaiting || !this.host.isWaiting(name)) this.delete(name);
      }
    }
  }
}
