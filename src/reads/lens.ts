import type { Tree } from "../model/tree.js";
import { type Read, Reading, Reads, type Source, currentReads } from "./reads.js";

/**
 * What a view is handed in place of the model, the props or the context: an object of getters.
 * Each gives the current value and notes the read, whenever it happens. A read by a listener or
 * by a child that was handed the object therefore counts against every view that holds it.
 */
class Lens implements Read {
  readonly getters: Tree = {};
  /** The `validate` that belongs with these getters, once one was asked for. */
  validate?: unknown;

  readonly #read: () => Tree;
  readonly #record: Tree;
  readonly #late = new Reads();
  #holder = 0;
  #checked: Tree;
  #reshaped = false;

  constructor(read: () => Tree) {
    this.#read = read;
    this.#record = read();
    this.#checked = read();
    for (const key of Object.keys(this.#record)) {
      let reading: Reading<unknown> | undefined;
      const get = (): unknown => {
        if (!reading || reading.changed()) reading = new Reading(() => read()[key]);
        const reads = this.reads;
        if (reading.reader !== reads.id) reads.add(reading);
        reading.reader = reads.id;
        return reading.value;
      };
      Object.defineProperty(this.getters, key, { enumerable: true, get });
    }
  }

  /** Where a read through this lens is noted right now. */
  get reads(): Reads {
    const reads = currentReads();
    return reads?.id === this.#holder ? reads : this.#late;
  }

  /**
   * Whether the lens can be handed out again. A new lens has a new identity, so children that hold
   * it render.
   */
  get fresh(): boolean {
    return this.#read() === this.#record && !this.#late.changed();
  }

  handTo(reads: Reads, source: Source): void {
    if (reads.id !== this.#holder) reads.add(this, source);
    this.#holder = reads.id;
  }

  changed(): boolean {
    const now = this.#read();
    if (now !== this.#checked) {
      // No getter can note the read of a key that was not there.
      this.#checked = now;
      this.#reshaped = Object.keys(now).join() !== Object.keys(this.#record).join();
    }
    return this.#reshaped || this.#late.changed();
  }
}

/** A record that views read through a lens, and all other code reads as it is. */
export class Tracked {
  #lens?: Lens;

  constructor(
    readonly read: () => Tree,
    private readonly source: Source,
  ) {}

  /** The lens for the running view, if one is running. */
  get lens(): Lens | undefined {
    const reads = currentReads();
    if (!reads) return undefined;
    if (!this.#lens?.fresh) this.#lens = new Lens(this.read);
    this.#lens.handTo(reads, this.source);
    return this.#lens;
  }

  get value(): Tree {
    return this.lens?.getters ?? this.read();
  }
}
