import type { Middleware } from "../action/middleware.js";

/** The middleware of `use.global`, outermost first. */
export const globalMiddleware: Middleware[] = [];
