import type { Store } from "./store.js";

/** Refuses what is no store. It goes by shape, since a page may hold two copies of Marea. */
export function checkStore(addOn: string, store: unknown): void {
  if (typeof (store as Partial<Store> | undefined)?.observe !== "function") {
    throw new TypeError(`${addOn}: pass a store. An element's is self.store.`);
  }
}
