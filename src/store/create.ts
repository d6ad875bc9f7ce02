import type { Activity } from "../action/activity.js";
import type { Middleware } from "../action/middleware.js";
import { listen } from "../action/notify.js";
import { DEV } from "../dev.js";
import type { Context, Module, Props } from "../module.js";
import { createScope, page } from "../scope/scope.js";
import { checkModel } from "./check.js";
import { type Controller, checkMiddleware } from "./controller.js";
import { warnOfUnknown } from "./dev-checks.js";
import { StoreEngine } from "./store-engine.js";
import { type Store, storeOf } from "./store.js";

export interface StoreOptions<M extends Module> {
  model: M["Model"] | ((props: Props<M>) => M["Model"]);
  controller?: Controller<M>;
  /** Stand-ins for an element's props and context, so that its controller can run without it. */
  props?: Props<M>;
  context?: Context<M>;
  /** Middleware for every action of this store, inside the controller's own. */
  use?: readonly Middleware[];
  /** Gives the store a scope of its own, as `<marea-scope>` does for elements. */
  isolated?: boolean;
  /** Like `store.observe`, from before `Mount` on. */
  observe?: (activity: Activity) => void;
}

/**
 * Makes a store: the engine of an element, without the element. It needs no DOM.
 *
 * @example
 * export const basket = create.store<Basket>({ model: { items: [] }, controller });
 * const view = create.view<Module>(() => html`${basket.model.items.length} items`);
 */
export function store<M extends Module>(options: StoreOptions<M>): Store<M> {
  const { model, controller, props = {}, context = {}, use = [], isolated, observe } = options;
  const label = "store";
  const scope = isolated ? createScope() : page;
  const initial = checkModel(typeof model === "function" ? model(props as Props<M>) : model, label);
  checkMiddleware(use);
  if (DEV) warnOfUnknown(label, options, "model controller props context use isolated observe");
  const engine = new StoreEngine({ label, scope: () => scope }, initial);
  Object.assign(engine, { props, context, use });
  if (observe) listen(engine.observers, observe);
  engine.adopt(controller);
  engine.owner.mount();
  engine.owner.join();
  return storeOf(engine);
}
