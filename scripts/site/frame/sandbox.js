/** A frame with no origin may store nothing, so the examples get storage in memory. */
import * as database from "fake-indexeddb";

const provide = (target, name, value) =>
  Object.defineProperty(target, name, { value, configurable: true });

function storageInMemory() {
  const methods = {
    getItem: (key) => storage[key] ?? null,
    setItem: (key, value) => void (storage[key] = String(value)),
    removeItem: (key) => void delete storage[key],
  };
  const storage = Object.create(methods);
  return storage;
}

/** The frame is the only page, so every lock is free. */
const locks = { request: async (name, ...rest) => rest.at(-1)({ name }) };

export function provideStorage() {
  for (const [name, value] of Object.entries(database)) {
    if (name !== "default") provide(globalThis, name, value);
  }
  provide(globalThis, "localStorage", storageInMemory());
  provide(navigator, "locks", locks);
  provide(navigator, "serviceWorker", undefined);
}
