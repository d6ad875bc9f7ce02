import type { Flight, Middleware } from "../action/middleware.js";
import { quote } from "../action/name.js";
import { checkDuration } from "./duration.js";
import { childController } from "./signals.js";

/**
 * Fails the action with `Timedout`, `ms` after its first effect gets here.
 * Inside `use.retry` it bounds each attempt instead, and aborts that attempt's signal.
 *
 * @example
 * const load = [use.timeout(10_000), use.retry(), use.timeout(2000)];
 */
export function timeout(ms: number): Middleware {
  checkDuration("use.timeout", ms);
  const timed = new WeakSet<Flight>();

  const arm = (flight: Flight, expire: (error: DOMException) => void): (() => void) => {
    const timer = setTimeout(() => {
      const message = `Action ${quote(flight.name)} timed out after ${ms} ms.`;
      expire(new DOMException(message, "TimeoutError"));
    }, ms);
    const disarm = (): void => clearTimeout(timer);
    flight.on("end", disarm);
    return disarm;
  };

  return {
    name: "timeout",
    effect(flight, attempt, next) {
      if (!attempt.number) {
        if (!timed.has(flight)) arm(flight, (error) => flight.fail(error));
        timed.add(flight);
        return next(attempt);
      }
      return new Promise((resolve, reject) => {
        const controller = childController(attempt.signal);
        const disarm = arm(flight, (error) => {
          reject(error);
          controller.abort(error);
        });
        next({ ...attempt, signal: controller.signal })
          .finally(disarm)
          .then(resolve, reject);
      });
    },
  };
}
