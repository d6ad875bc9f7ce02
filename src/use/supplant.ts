import type { Flight, Middleware } from "../action/middleware.js";
import { Reason } from "../action/outcome.js";
import { type Key, holdUntilEnd, cellPerKey } from "./per-key.js";

/**
 * Has a new dispatch abort the one in flight.
 *
 * @example
 * create.controller<Module>(factory, { use: { [Events.Search]: [use.supplant()] } });
 */
export function supplant<Payload>(key?: Key<Payload>): Middleware<Payload> {
  const cellOf = cellPerKey<Flight, Payload>(key);
  return {
    name: "supplant",
    start(flight, next) {
      if (flight.restored) return next();
      const cell = cellOf(flight);
      const earlier = cell.value;
      holdUntilEnd(cell, flight);
      earlier?.abort(Reason.Supplanted);
      next();
    },
  };
}
