import { ambient, within } from "../action/ambient.js";

/** Something that a view has read. */
export interface Read {
  /** Whether reading it now would give something else. */
  changed(): boolean;
  /** Set where it cannot change until a mark of `marked` comes near this object. */
  readonly unmarked?: object;
  readonly marked?: { readonly near: ReadonlyMap<unknown, unknown> };
}

/** Something that can say when to check again. */
export interface Source {
  subscribe(listener: () => void): () => void;
}

let ids = 0;

/** All that one run of a view, or of one row of `each`, has read. */
export class Reads implements Read {
  readonly kind = "view";
  /** Others remember this in place of the object, which would keep its element alive. */
  id = ++ids;
  /** Where it all came from. Most often that is one store, which needs no set. */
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

  /** Forgets all, for another run. */
  clear(): void {
    this.id = ++ids;
    this.#first = this.#second = this.#rest = this.#source = this.#others = undefined;
  }

  /** Calls `fn`, noting what it reads. */
  track<T>(fn: (reads: this) => T): T {
    return within(this, fn);
  }

  #note(source: Source): void {
    if (source !== (this.#source ??= source)) (this.#others ??= new Set()).add(source);
  }
}

/** The reads of the view that is running, if one is. */
export function currentReads(): Reads | undefined {
  return ambient?.kind === "view" ? (ambient as Reads) : undefined;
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
