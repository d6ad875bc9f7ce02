/** Checks the two options that everything which stores data takes. `stores` is what it stores. */
export function checkKeyAndVersion(
  addOn: string,
  options: { key: string; version: number } | undefined,
  stores = "it",
): void {
  const { key, version } = options ?? {};
  if (!key || typeof key !== "string") {
    throw new TypeError(`${addOn}: pass a key to store ${stores} under.`);
  }
  if (!Number.isFinite(version)) throw new TypeError(`${addOn}: "${key}" needs a version number.`);
}
