import { type Tree, isPlain } from "../model/tree.js";
import type { StoreEngine } from "./store-engine.js";

/** The key of a store's engine, for Marea's own add-ons. */
export const ENGINE = Symbol.for("marea.engine");

/** The engine of an add-on's store. Refuses what is no store. */
export function engineOf(addOn: string, store: unknown): StoreEngine {
  const engine = (store as { [ENGINE]?: StoreEngine } | undefined)?.[ENGINE];
  if (!engine) throw new TypeError(`${addOn}: pass a store. An element's is self.store.`);
  return engine;
}

export function checkModel(model: unknown, label: string): Tree {
  if (!isPlain(model)) throw new TypeError(`${label}: the model must be a plain object.`);
  if (Object.hasOwn(model, "errors")) {
    throw new TypeError(`${label}: the model declares "errors", which Marea owns. Rename it.`);
  }
  return model;
}
