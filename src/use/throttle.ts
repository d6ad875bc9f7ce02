import type { Flight, Middleware, Owner } from "../action/middleware.js";
import { Reason } from "../action/outcome.js";
import { checkDuration } from "./duration.js";
import { onHurry } from "./internals.js";
import { type Cell, type Key, cellPerKey } from "./per-key.js";

/**
 * The time after a start during which no other dispatch may start. It stays in its cell until then.
 */
class Window {
  #waiting?: { flight: Flight; next: () => void };
  readonly #timer: ReturnType<typeof setTimeout>;
  readonly #signal: AbortSignal;

  constructor(
    private readonly cell: Cell<Window>,
    owner: Owner,
    ms: number,
  ) {
    cell.value = this;
    this.#signal = owner.signal;
    this.#signal.addEventListener("abort", this.#closeIfUnwanted);
    this.#timer = setTimeout(() => {
      const waiting = this.#waiting;
      this.#close();
      if (waiting && !this.#signal.aborted) new Window(cell, owner, ms);
      waiting?.next();
    }, ms);
  }

  hold(flight: Flight, next: () => void): void {
    const earlier = this.#waiting;
    this.#waiting = { flight, next };
    const release = (): void => {
      if (this.#waiting?.flight !== flight) return;
      this.#waiting = undefined;
      this.#closeIfUnwanted();
    };
    flight.on("end", release);
    onHurry(flight, () => {
      release();
      next();
    });
    earlier?.flight.abort(Reason.Supplanted);
  }

  /** After unmounting, the timer stays only for an action that is kept alive. */
  readonly #closeIfUnwanted = (): void => {
    if (this.#signal.aborted && !this.#waiting) this.#close();
  };

  #close(): void {
    clearTimeout(this.#timer);
    this.#signal.removeEventListener("abort", this.#closeIfUnwanted);
    this.#waiting = undefined;
    this.cell.value = undefined;
  }
}

/**
 * Starts the first dispatch at once, and the newest of the rest when `ms` have passed.
 * The others end `Supplanted`.
 *
 * @example
 * create.controller<Module>(factory, { use: { [Events.Scroll]: [use.throttle(100)] } });
 */
export function throttle<Payload>(ms: number, key?: Key<Payload>): Middleware<Payload> {
  checkDuration("use.throttle", ms);
  const cellOf = cellPerKey<Window, Payload>(key);
  return {
    name: "throttle",
    start(flight, next) {
      if (flight.restored) return next();
      const cell = cellOf(flight);
      if (cell.value) return cell.value.hold(flight, next);
      new Window(cell, flight.owner, ms);
      next();
    },
  };
}
