import { Reads, type Source } from "./reads.js";

/** Stands for the view that is running, across all its runs. */
export let currentView: object | undefined;

/** Keeps what a view last read, and while connected listens to the stores that it came from. */
export class Watcher {
  readonly #onChange: () => void;
  readonly #stops = new Map<Source, () => void>();
  #reads?: Reads;
  #connected = false;
  #subscribing = false;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  /** Whether running the view now could give something new. */
  get stale(): boolean {
    return this.#reads?.changed() ?? true;
  }

  track<T>(draw: () => T): T {
    const outer = currentView;
    currentView = this.#hear;
    try {
      return (this.#reads = new Reads()).track(draw);
    } finally {
      currentView = outer;
      // What was read may have changed while no one listened yet.
      if (this.#listen() && this.stale) queueMicrotask(this.#onChange);
    }
  }

  connect(): void {
    this.#connected = true;
    this.#listen();
  }

  /** After this no store holds on to the view's element. */
  disconnect(): void {
    this.#connected = false;
    this.#listen();
  }

  /** An entry starts to load when it is subscribed to, and says so. Lit would warn of that update. */
  readonly #hear = (): void => {
    if (!this.#subscribing) this.#onChange();
  };

  /** Listens to just the sources that are wanted now. Says whether any is new. */
  #listen(): boolean {
    const wanted = (this.#connected && this.#reads?.sources) || new Set<Source>();
    const added = [...wanted].filter((source) => !this.#stops.has(source));
    this.#subscribing = true;
    for (const source of added) this.#stops.set(source, source.subscribe(this.#hear));
    this.#subscribing = false;
    for (const [source, stop] of this.#stops) {
      if (wanted.has(source)) continue;
      this.#stops.delete(source);
      stop();
    }
    return added.length > 0;
  }
}
