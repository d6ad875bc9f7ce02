import { quote } from "../action/name.js";
import type { Action, Module, Props } from "../module.js";
import type { Controller, Routes } from "./controller.js";

type Intersection<U> = (U extends unknown ? (part: U) => void : never) extends (
  whole: infer I,
) => void
  ? I & object
  : never;

type ActionsOf<M> = M extends Module ? Action<M> : never;

/** The module that several make together. */
type Combined<M extends Module> = {
  Model: Intersection<M["Model"]>;
  Actions: ActionsOf<M>;
} & (keyof Intersection<Props<M>> extends never ? unknown : { Props: Intersection<Props<M>> });

/**
 * Joins controllers that work on one model. Each keeps its own middleware.
 *
 * @example
 * create.store<Shop>({ model, controller: create.combine(basket, account) });
 */
export function combine<Parts extends Module[]>(
  ...parts: { [K in keyof Parts]: Controller<Parts[K]> }
): Controller<Combined<Parts[number]>> {
  return {
    routes(self, label) {
      const routes: Routes = new Map();
      for (const part of parts) {
        for (const [name, route] of part.routes(self, label)) {
          if (routes.has(name)) {
            throw new Error(
              `${label}: two combined controllers handle ${quote(name)}. ` +
                "Numeric enums all start at 0 and so collide; give their members string values.",
            );
          }
          routes.set(name, route);
        }
      }
      return routes;
    },
  };
}
