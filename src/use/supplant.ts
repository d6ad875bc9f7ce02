import type { Flight, Middleware } from "../action/middleware.js";
import { Reason } from "../action/outcome.js";
import { type Key, occupy, slots } from "./slots.js";

/**
 * Has a new dispatch abort the one in flight.
 *
 * @example
 * create.controller<Module>(factory, { use: { [Events.Search]: [use.supplant()] } });
 */
export function supplant<Payload>(key?: Key<Payload>): Middleware<Payload> {
  const slotOf = slots<Flight, Payload>(key);
  return {
    name: "supplant",
    start(flight, next) {
      if (flight.restored) return next();
      const slot = slotOf(flight);
      const earlier = slot.value;
      occupy(slot, flight);
      earlier?.abort(Reason.Supplanted);
      next();
    },
  };
}
