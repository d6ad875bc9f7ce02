import type { Flight, Middleware } from "../action/middleware.js";
import { Reason } from "../action/outcome.js";
import { type Key, holdUntilEnd, cellPerKey } from "./per-key.js";

/**
 * Ignores a dispatch while an earlier one is in flight: no double submit.
 *
 * @example
 * create.controller<Module>(factory, { use: { [Events.Submit]: [use.drop()] } });
 */
export function drop<Payload>(key?: Key<Payload>): Middleware<Payload> {
  const cellOf = cellPerKey<Flight, Payload>(key);
  return {
    name: "drop",
    start(flight, next) {
      if (flight.restored) return next();
      const cell = cellOf(flight);
      if (cell.value) return flight.abort(Reason.Dropped);
      holdUntilEnd(cell, flight);
      next();
    },
  };
}
