/** An error as a part of a sentence. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { name, message, path } = error as Error & { path?: string };
  const text = error instanceof DOMException ? `${name}, ${message}` : message;
  return path ? `${text}, at model${path}` : text;
}

/** Raises a fault that says what could not be done, as in "could not be saved", and why. */
export type Report = (what: string, cause: unknown) => void;

/** Makes the `Report` of one add-on and key. Its faults read `outbox: "notes" could not …`. */
export function reporterFor(
  store: { report(source: string, error: unknown): void },
  { source, addOn, key }: { source: string; addOn: string; key: string },
): Report {
  return (what, cause) => {
    const message = `${addOn}: "${key}" ${what}: ${describeError(cause)}`;
    store.report(source, new Error(message, { cause }));
  };
}

/** Reports a storage that keeps failing once, and not at each attempt. */
export class FailureReporter {
  #isFailing = false;

  constructor(private readonly report: Report) {}

  failed(what: string, cause: unknown): void {
    if (this.#isFailing) return;
    this.#isFailing = true;
    this.report(what, cause);
  }

  /** A write has succeeded, so the next failure is news. */
  recovered(): void {
    this.#isFailing = false;
  }
}
