import type { Flight, Middleware } from "../action/middleware.js";
import { Reason } from "../action/outcome.js";
import { checkDuration } from "./duration.js";
import { onHurry } from "./internals.js";
import { type Key, cellPerKey, holdUntilEnd } from "./per-key.js";

/**
 * Starts the newest dispatch after `ms` of quiet. Those still waiting end `Supplanted`.
 *
 * @example
 * create.controller<Module>(factory, { use: { [Events.Save]: [use.debounce(300)] } });
 */
export function debounce<Payload>(ms: number, key?: Key<Payload>): Middleware<Payload> {
  checkDuration("use.debounce", ms);
  const cellOf = cellPerKey<Flight, Payload>(key);
  return {
    name: "debounce",
    start(flight, next) {
      if (flight.restored) return next();
      const cell = cellOf(flight);
      const earlier = cell.value;
      const start = (): void => {
        clearTimeout(timer);
        if (cell.value === flight) cell.value = undefined;
        next();
      };
      const timer = setTimeout(start, ms);
      onHurry(flight, start);
      flight.on("end", () => clearTimeout(timer));
      holdUntilEnd(cell, flight);
      earlier?.abort(Reason.Supplanted);
    },
  };
}
