/** A version 4 UUID. `crypto.randomUUID` is missing from pages that are not served over HTTPS. */
export function createUuid(): string {
  if (crypto.randomUUID) return crypto.randomUUID();
  const digits = crypto.getRandomValues(new Uint8Array(36));
  return "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx".replace(/[xy]/g, (kind, i: number) =>
    (kind === "x" ? digits[i]! % 16 : 8 + (digits[i]! % 4)).toString(16),
  );
}
