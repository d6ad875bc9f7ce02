import type { Inputs, Middleware } from "../action/middleware.js";
import { type Lifecycle, type Name, nameOfKey, quote } from "../action/name.js";
import type { Route } from "../action/engine.js";
import { DEV, warn } from "../dev.js";
import { isObject } from "../model/tree.js";
import type {
  Action,
  Context,
  Handlers,
  LifecyclePayloads,
  Model,
  Module,
  NameOf,
  Payload,
  Props,
} from "../module.js";
import type { Self } from "./self.js";
import { warnOfUnknown } from "./dev-checks.js";

type InputsOf<M extends Module> = Inputs<Model<M>, Props<M>, Context<M>>;

export interface ControllerOptions<M extends Module> {
  /** Middleware for single actions, by name. The first is outermost. */
  use?: { [N in NameOf<M>]?: readonly Middleware<Payload<M, N>, InputsOf<M>>[] } & {
    [N in Lifecycle]?: readonly Middleware<LifecyclePayloads<M>[N], InputsOf<M>>[];
  };
  /** Middleware for every action of this controller, outside that of `use`. */
  all?: readonly Middleware<unknown, InputsOf<M>>[];
}

export type Routes = Map<Name, Route>;

declare const fits: unique symbol;

/** Handlers and their middleware. Each element or store makes its own from it, at first use. */
export interface Controller<M extends Module = Module> {
  /** Never set. It has the compiler check that the controller suits the module it is used in. */
  readonly [fits]?: (model: M["Model"], props: Props<M>, action: Action<M>) => void;
  /** @internal */
  routes(self: Self<Module>, label: string): Routes;
}

/**
 * Makes a controller: a handler for each action.
 *
 * @example
 * const controller = create.controller<Module>((self) => ({
 *   *[Events.Rename](name) {
 *     yield self.actions.produce((draft) => (draft.name = self.actions.pending(name)));
 *     yield* self.actions.io(({ signal }) => api.rename(name, signal));
 *   },
 * }));
 */
export function controller<M extends Module>(
  factory: (self: Self<M>) => Handlers<M>,
  options: ControllerOptions<M> = {},
): Controller<M> {
  if (typeof factory !== "function") {
    throw new TypeError("create.controller takes a function: (self) => ({ …handlers }).");
  }
  const { use = {}, all = [] } = options as {
    use?: Record<Name, Middleware[]>;
    all?: Middleware[];
  };
  const chains = new Map(
    Reflect.ownKeys(use).map((key) => [nameOfKey(key), [all, use[key] ?? []].flat()]),
  );
  for (const chain of [all, ...chains.values()]) checkMiddleware(chain);

  return {
    routes(self, label) {
      const handlers: unknown = factory(self as never);
      if (!isObject(handlers)) {
        throw new TypeError(
          `${label}: the controller's factory must return an object of handlers.`,
        );
      }
      const routes: Routes = new Map();
      for (const key of Reflect.ownKeys(handlers)) {
        const name = nameOfKey(key);
        const handler = handlers[key as string];
        if (typeof handler !== "function") continue;
        routes.set(name, {
          handler: handler as Route["handler"],
          handlers,
          isAsync: Object.prototype.toString.call(handler).includes("Async"),
          use: chains.get(name) ?? all,
        });
      }
      if (DEV) {
        warnOfUnknown(`${label}, in its controller`, options, "use all");
        for (const name of chains.keys()) {
          if (routes.has(name)) continue;
          warn("unused-middleware", `${label}: ${quote(name)} has middleware but no handler.`);
        }
      }
      return routes;
    },
  };
}

export function checkMiddleware(chain: readonly unknown[]): void {
  if (!chain.every(isObject)) {
    throw new TypeError("A middleware is an object. Call what makes it: use.drop(), not use.drop.");
  }
}
