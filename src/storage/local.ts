/** Returns `undefined` where `localStorage` is missing, forbidden or full. IndexedDB alone does the work there. */
export function tryLocalStorage<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
