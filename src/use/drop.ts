import type { Flight, Middleware } from "../action/middleware.js";
import { Reason } from "../action/outcome.js";
import { type Key, occupy, slots } from "./slots.js";

/**
 * Ignores a dispatch while an earlier one is in flight: no double submit.
 *
 * @example
 * create.controller<Module>(factory, { use: { [Events.Submit]: [use.drop()] } });
 */
export function drop<Payload>(key?: Key<Payload>): Middleware<Payload> {
  const slotOf = slots<Flight, Payload>(key);
  return {
    name: "drop",
    start(flight, next) {
      if (flight.restored) return next();
      const slot = slotOf(flight);
      if (slot.value) return flight.abort(Reason.Dropped);
      occupy(slot, flight);
      next();
    },
  };
}
