import type { Middleware } from "../action/middleware.js";
import { checkMiddleware } from "../store/controller.js";
import { globalMiddleware } from "../store/global.js";

/**
 * Adds middleware to every controller, outside their own. Returns its remover.
 * `mount` hooks run from the next mount on.
 *
 * @example
 * const remove = use.global(use.timeout(30_000));
 */
export function global(...middleware: Middleware[]): () => void {
  checkMiddleware(middleware);
  globalMiddleware.push(...middleware);
  return () => {
    for (const one of middleware.splice(0)) {
      globalMiddleware.splice(globalMiddleware.indexOf(one), 1);
    }
  };
}
