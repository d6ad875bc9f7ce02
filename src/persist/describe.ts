/** An error as a part of a sentence. */
export function describe(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { name, message, path } = error as Error & { path?: string };
  const text = error instanceof DOMException ? `${name}, ${message}` : message;
  return path ? `${text}, at model${path}` : text;
}
