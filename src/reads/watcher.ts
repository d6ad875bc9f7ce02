import { Reads, type Source } from "./reads.js";
import { type RunningView, runView } from "./running-view.js";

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

  track<T>(render: () => T, view?: RunningView): T {
    const reads = new Reads();
    this.#reads = reads;
    try {
      return runView({ key: this.#hear, ...view }, () => reads.track(render));
    } finally {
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

  /**
   * Subscribing to an entry starts its load, which notifies at once. Lit would warn of an update
   * then, so it is ignored.
   */
  readonly #hear = (): void => {
    if (!this.#subscribing) this.#onChange();
  };

  /** Subscribes to just the sources that the last run read. Returns whether any is new. */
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
