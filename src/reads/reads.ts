import { callContext, within } from "../action/call-context.js";

/** Something that a view has read. */
export interface Read {
  /** Whether reading it now would give something else. */
  changed(): boolean;
  /** Set if the read cannot change until a mark of `marked` comes near this object. */
  readonly unmarked?: object;
  readonly marked?: { readonly near: ReadonlyMap<unknown, unknown> };
}

/** Something that tells views when to check their reads again. */
export interface Source {
  subscribe(listener: () => void): () => void;
}

let newestId = 0;

function nextId(): number {
  newestId++;
  return newestId;
}

/** All that one run of a view, or of one row of `each`, has read. */
export class Reads implements Read {
  readonly kind = "view";
  /** Other objects remember this id and not the object, which would keep its element alive. */
  id = nextId();
  /** The first source that was read. Most often there is only one, which needs no set. */
  #source?: Source;
  #others?: Set<Source>;
  /** A list checks all its rows at each render. Most have read two things at most, and need no array. */
  #first?: Read;
  #second?: Read;
  #rest?: Read[];

  get sources(): Set<Source> {
    const sources = new Set(this.#others);
    return this.#source ? sources.add(this.#source) : sources;
  }

  get isEmpty(): boolean {
    return !this.#first && !this.#source;
  }

  add(read: Read, source?: Source): void {
    if (!this.#first) this.#first = read;
    else if (!this.#second) this.#second = read;
    else (this.#rest ??= []).push(read);
    if (source) this.#note(source);
  }

  /** Takes on the sources of a row. */
  include(row: Reads): void {
    if (row.#source) this.#note(row.#source);
    row.#others?.forEach((source) => this.#note(source));
  }

  forEach(visit: (read: Read, reads: this) => void): void {
    if (this.#first) visit(this.#first, this);
    if (this.#second) visit(this.#second, this);
    if (this.#rest) for (const read of this.#rest) visit(read, this);
  }

  changed(): boolean {
    return !!(
      this.#first?.changed() ||
      this.#second?.changed() ||
      this.#rest?.some((read) => read.changed())
    );
  }

  /** Forgets all the reads, before the view runs again. */
  clear(): void {
    this.id = nextId();
    this.#first = undefined;
    this.#second = undefined;
    this.#rest = undefined;
    this.#source = undefined;
    this.#others = undefined;
  }

  /** Calls `fn`, noting what it reads. */
  track<T>(fn: (reads: this) => T): T {
    return within(this, fn);
  }

  #note(source: Source): void {
    this.#source ??= source;
    if (source !== this.#source) (this.#others ??= new Set()).add(source);
  }
}

/** The reads of the view that is running, if one is. */
export function currentReads(): Reads | undefined {
  return callContext?.kind === "view" ? (callContext as Reads) : undefined;
}

/** A value as it was read, and how to read it again. */
export class Reading<T> implements Read {
  readonly value: T;
  /** The last `Reads` that holds this. */
  reader = 0;

  constructor(private readonly read: () => T) {
    this.value = read();
  }

  changed(): boolean {
    return !Object.is(this.read(), this.value);
  }
}

/** Reads a value, and has the running view, if any, depend on it. */
export function tracked<T>(source: Source, read: () => T): T {
  const reads = currentReads();
  if (!reads) return read();
  const reading = new Reading(read);
  reads.add(reading, source);
  return reading.value;
}
