/** Decides what follows a failed attempt. Everything here is pure, apart from the jitter of a wait. */
import { backoff, judgeError, retryAfter, statusOf } from "./transient.js";

/**
 * A 409 to a request that was sent before may mean that the server is still working on the first
 * one. So it is tried this many more times before it counts as a refusal.
 */
const MAX_RETRIES_OF_409 = 3;

export interface RetryPolicy {
  /** The application's test for the errors that are tried again. */
  readonly transient: (error: unknown) => unknown;
  readonly maxRetries: number;
}

export interface Failures {
  /** The status of each earlier failure of this action that was tried again. */
  readonly earlier: readonly (number | undefined)[];
  /** Whether a request of this action had left before the one that has now failed. */
  readonly isRepeat: boolean;
}

/** Either sending pauses until `flush()`, or this action waits. `isRetryAfter` if the server has said how long. */
export type Retry = "pause" | { readonly ms: number; readonly isRetryAfter: boolean };

/** Returns `undefined` for an error that refuses the action. */
export function planRetry(
  error: unknown,
  { earlier, isRepeat }: Failures,
  { transient, maxRetries }: RetryPolicy,
): Retry | undefined {
  const verdict = judgeError(error, transient);
  if (verdict === "pause") return verdict;
  const earlier409s = earlier.filter((status) => status === 409).length;
  const mayBeWorking = statusOf(error) === 409 && isRepeat && earlier409s < MAX_RETRIES_OF_409;
  if (!(verdict || mayBeWorking) || earlier.length >= maxRetries) return undefined;

  const askedMs = retryAfter(error);
  return { ms: askedMs ?? backoff(earlier.length + 1), isRetryAfter: askedMs !== undefined };
}
