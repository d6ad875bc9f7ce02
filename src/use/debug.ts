import type { Middleware } from "../action/middleware.js";
import { quote } from "../action/name.js";

/**
 * Logs an action's start, invocations, mutations, outcome and time to the console.
 *
 * @example
 * create.controller<Module>(factory, { all: [use.debug()] });
 */
export function debug(): Middleware {
  return {
    name: "debug",
    start(flight, next) {
      const began = performance.now();
      const log = (text: string, detail: unknown): void =>
        console.log("%s", `Marea ${quote(flight.name)} #${flight.id} ${text}`, detail);
      const model = (): unknown => flight.owner.inputs.model;
      let invocations = 0;
      log("start", flight.payload);
      flight.on("invoke", () => {
        invocations++;
        log(`invocation ${invocations}`, flight.payload);
      });
      flight.on("mutate", () => log("mutation", model()));
      flight.on("commit", () => log("commit", model()));
      flight.on("end", () => {
        const time = (performance.now() - began).toFixed(1);
        log(`${flight.outcome!.status} in ${time} ms`, { ...flight.outcome, model: model() });
      });
      next();
    },
  };
}
