/** Why an action did not finish. The first three are failures; the rest end it silently. */
export enum Reason {
  Errored = "errored",
  Timedout = "timedout",
  Disallowed = "disallowed",
  Supplanted = "supplanted",
  Dropped = "dropped",
  Aborted = "aborted",
  Unmounted = "unmounted",
  /** The action needed an id whose creation was rolled back. */
  Orphaned = "orphaned",
}

/** How an action ended. `dispatch` resolves to this, and never rejects. */
export type Outcome =
  | { status: "done"; value: unknown }
  | { status: "failed"; reason: Reason; error: unknown }
  | { status: "aborted"; reason: Reason };

export function aborted(reason: Reason): Outcome {
  return { status: "aborted", reason };
}

/** What a signal is aborted with, under the names that the platform uses. */
export function abortError(reason: Reason): DOMException {
  const name = reason === Reason.Timedout ? "TimeoutError" : "AbortError";
  return new DOMException(`The action ended: ${reason}.`, name);
}

export function reasonFor(error: unknown): Reason {
  const timedOut = error instanceof DOMException && error.name === "TimeoutError";
  return timedOut ? Reason.Timedout : Reason.Errored;
}
