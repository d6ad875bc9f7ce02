import type { MutationTarget } from "../action/engine.js";

const references = new Set<WeakRef<MutationTarget>>();

/**
 * Registers a store whose model comes from an earlier page, and so may hold a temporary id that no
 * action here has seen. Returns a function that unregisters it.
 */
export function registerRestoredStore(store: MutationTarget): () => void {
  const reference = new WeakRef(store);
  references.add(reference);
  return () => void references.delete(reference);
}

export const restoredStores = (): MutationTarget[] =>
  [...references].flatMap((reference) => reference.deref() ?? []);
