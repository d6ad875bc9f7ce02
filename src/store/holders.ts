import type { Venue } from "../action/engine.js";

const references = new Set<WeakRef<Venue>>();

/**
 * Notes a store whose model comes from an earlier page. It may hold a temporary id that no action
 * of this page has met. Gives a function that takes the note back.
 */
export function noteHolder(store: Venue): () => void {
  const reference = new WeakRef(store);
  references.add(reference);
  return () => void references.delete(reference);
}

export const holders = (): Venue[] =>
  [...references].flatMap((reference) => reference.deref() ?? []);
