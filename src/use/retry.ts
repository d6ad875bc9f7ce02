import type { Middleware } from "../action/middleware.js";
import { checkDuration } from "./duration.js";
import { childController } from "./signals.js";
import { sleep } from "./sleep.js";

/**
 * Runs a failed effect again after each delay in turn. With `when`, only if that accepts the error.
 * The action's marks stay meanwhile.
 * An `async` handler starts over, without its provisional mutations.
 *
 * @example
 * create.controller<Module>(factory, { use: { [Events.Load]: [use.retry([500, 2000])] } });
 */
export function retry(
  delays: readonly number[] = [1000, 2000, 4000],
  { when }: { when?: (error: unknown) => unknown } = {},
): Middleware {
  if (!Array.isArray(delays)) throw new TypeError("use.retry takes a list of delays: [500, 2000].");
  for (const ms of delays) checkDuration("use.retry", ms);
  return {
    name: "retry",
    async effect(flight, attempt, next) {
      // An action can commit without an effect that its last invocation no longer reached.
      const ended = childController(attempt.signal);
      flight.on("end", () => ended.abort());
      for (let number = 1; ; number++) {
        try {
          return await next({ ...attempt, number });
        } catch (error) {
          if (number > delays.length || (when && !when(error))) throw error;
          await sleep(delays[number - 1]!, ended.signal);
        }
      }
    },
  };
}
