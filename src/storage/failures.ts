import { isObject } from "../extension.js";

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

/** Reports each failure once, and not at each attempt. */
export class FailureReporter {
  /** The names of the errors that the storage has given since it last worked. */
  readonly #ongoing = new Set<unknown>();
  readonly #uncloneable = new Set<string>();

  constructor(private readonly report: Report) {}

  get isFailing(): boolean {
    return this.#ongoing.size > 0;
  }

  failed(what: string, cause: unknown): void {
    const name = isObject(cause) ? cause.name : cause;
    if (this.#ongoing.has(name)) return;
    this.#ongoing.add(name);
    this.report(what, cause);
  }

  /** If an error says that one record can never be stored, reports that for this record and returns `true`. */
  failedToClone(what: string, cause: unknown, recordId: string): boolean {
    if (!isObject(cause) || cause.name !== "DataCloneError") return false;
    if (!this.#uncloneable.has(recordId)) this.report(what, cause);
    this.#uncloneable.add(recordId);
    return true;
  }

  /** A write has succeeded, so the next failure is news. */
  recovered(): void {
    this.#ongoing.clear();
  }
}
