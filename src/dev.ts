/** The production build sets this to `false`, and with it drops every warning. */
export const DEV: boolean = true;

const shown = new Set<string>();

/** Prints a warning the first time it is given. `docs/reference/warnings.md` explains each code. */
export function warn(code: string, message: string): void {
  const text = `Marea [${code}] ${message}`;
  if (shown.has(text)) return;
  shown.add(text);
  console.warn(text);
}

/** Enough of a function's source to find it by. */
export function excerpt(fn: unknown): string {
  return String(fn).replace(/\s+/g, " ").slice(0, 160);
}
