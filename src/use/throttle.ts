import type { Flight, Middleware, Owner } from "../action/middleware.js";
import { Reason } from "../action/outcome.js";
import { checkDuration } from "./duration.js";
import { type Key, type Slot, slots } from "./slots.js";

/** The time after a start in which no other may follow. It fills its slot while it lasts. */
class Window {
  #waiting?: { flight: Flight; next: () => void };
  readonly #timer: ReturnType<typeof setTimeout>;
  readonly #signal: AbortSignal;

  constructor(
    private readonly slot: Slot<Window>,
    owner: Owner,
    ms: number,
  ) {
    slot.value = this;
    this.#signal = owner.signal;
    this.#signal.addEventListener("abort", this.#closeIfUnwanted);
    this.#timer = setTimeout(() => {
      const waiting = this.#waiting;
      this.#close();
      if (waiting && !this.#signal.aborted) new Window(slot, owner, ms);
      waiting?.next();
    }, ms);
  }

  hold(flight: Flight, next: () => void): void {
    const earlier = this.#waiting;
    this.#waiting = { flight, next };
    flight.on("end", () => {
      if (this.#waiting?.flight !== flight) return;
      this.#waiting = undefined;
      this.#closeIfUnwanted();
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
    this.#waiting = this.slot.value = undefined;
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
  const slotOf = slots<Window, Payload>(key);
  return {
    name: "throttle",
    start(flight, next) {
      if (flight.restored) return next();
      const slot = slotOf(flight);
      if (slot.value) return slot.value.hold(flight, next);
      new Window(slot, flight.owner, ms);
      next();
    },
  };
}
