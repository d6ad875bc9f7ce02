import type { Middleware } from "../action/middleware.js";

/**
 * Has the action survive unmounting and `dispose`, also while it still waits to start.
 *
 * @example
 * const autosave = [use.debounce(500), use.keepAlive()];
 */
export function keepAlive(): Middleware {
  return { name: "keepAlive", keepAlive: true };
}
