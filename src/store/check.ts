import { warn } from "../dev.js";
import { Timeline } from "../model/timeline.js";
import { type Tree, isPlain } from "../model/tree.js";
import type { StoreEngine } from "./store-engine.js";

/**
 * The key of a store's engine. Add-ons from other copies of Marea use it too, so an engine's
 * members keep their names.
 */
export const ENGINE = Symbol.for("marea.engine");

/** The engine of the store that an add-on was given. Anything but a store throws. */
export function engineOf(addOn: string, store: unknown): StoreEngine {
  const engine = (store as { [ENGINE]?: StoreEngine } | undefined)?.[ENGINE];
  if (!engine) throw new TypeError(`${addOn}: pass a store. An element's is self.store.`);
  return engine;
}

/**
 * Warns of a store from another copy of Marea. A view follows only what it reads through its own
 * copy.
 */
export function warnIfApart(addOn: string, engine: StoreEngine): void {
  if (engine.timeline instanceof Timeline) return;
  warn(
    "two-copies",
    `${addOn} is from another copy of Marea than its store, so views will not follow it. With a script tag, load marea.all.js.`,
  );
}

export function checkModel(model: unknown, label: string): Tree {
  if (!isPlain(model)) throw new TypeError(`${label}: the model must be a plain object.`);
  if (Object.hasOwn(model, "errors")) {
    throw new TypeError(`${label}: the model declares "errors", which Marea owns. Rename it.`);
  }
  return model;
}
