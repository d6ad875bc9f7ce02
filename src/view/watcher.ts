import { Reads, type Source } from "../store/reads.js";

/** Keeps what a view last read, and while connected listens to the stores that it came from. */
export class Watcher {
  readonly #onChange: () => void;
  readonly #sources = new Map<Source, (() => void) | undefined>();
  #reads?: Reads;
  #connected = false;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  /** Whether running the view now could give something new. */
  get stale(): boolean {
    return this.#reads?.changed() ?? true;
  }

  track(draw: () => void): void {
    this.#reads = new Reads(this.#add);
    this.#reads.track(draw);
  }

  connect(): void {
    this.#connected = true;
    for (const [source, stop] of this.#sources) {
      this.#sources.set(source, stop ?? source.subscribe(this.#onChange));
    }
  }

  /** After this no store holds on to the view's element. */
  disconnect(): void {
    this.#connected = false;
    for (const [source, stop] of this.#sources) {
      stop?.();
      this.#sources.set(source, undefined);
    }
  }

  readonly #add = (source: Source): void => {
    if (this.#sources.has(source)) return;
    this.#sources.set(source, this.#connected ? source.subscribe(this.#onChange) : undefined);
  };
}
