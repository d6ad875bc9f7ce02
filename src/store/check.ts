import { warn } from "../dev.js";
import { Timeline } from "../model/timeline.js";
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

/** A view follows only what it reads through its own copy of Marea. */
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
