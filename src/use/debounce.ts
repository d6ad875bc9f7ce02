import type { Flight, Middleware } from "../action/middleware.js";
import { Reason } from "../action/outcome.js";
import { checkDuration } from "./duration.js";
import { type Key, occupy, slots } from "./slots.js";

/**
 * Starts the newest dispatch after `ms` of quiet. Those still waiting end `Supplanted`.
 *
 * @example
 * create.controller<Module>(factory, { use: { [Events.Save]: [use.debounce(300)] } });
 */
export function debounce<Payload>(ms: number, key?: Key<Payload>): Middleware<Payload> {
  checkDuration("use.debounce", ms);
  const slotOf = slots<Flight, Payload>(key);
  return {
    name: "debounce",
    start(flight, next) {
      if (flight.restored) return next();
      const slot = slotOf(flight);
      const earlier = slot.value;
      const timer = setTimeout(() => {
        slot.value = undefined;
        next();
      }, ms);
      flight.on("end", () => clearTimeout(timer));
      occupy(slot, flight);
      earlier?.abort(Reason.Supplanted);
    },
  };
}
