/**
 * Decides which answers count. An answer that the server gave while a write was on its way may
 * hold that write or not, and nothing in it says which. A resource asks about an entry, and a
 * collection about one field of a row.
 *
 * | Contested | Known before | Waited two seconds | Verdict       |
 * | --------- | ------------ | ------------------ | ------------- |
 * | no        |              |                    | `Take`        |
 * | yes       | yes          |                    | `SetAside`    |
 * | yes       | no           | no                 | `Wait`        |
 * | yes       | no           | yes                | `TakeInDoubt` |
 */
export enum Verdict {
  /** The response goes beneath the edits. */
  Take = "taken",
  /** The known data stays, and is refetched when the writes have ended. */
  SetAside = "set aside",
  /** The response is kept, and judged again when a write ends or two seconds have passed. */
  Wait = "waiting",
  /**
   * The response goes beneath the idempotent edits. The other edits are left out, so they cannot
   * count twice.
   */
  TakeInDoubt = "taken in doubt",
}

/** How long a response waits when there is nothing else to show. */
export const PATIENCE_MS = 2000;

/** When a write left, if it has, and when it ended. */
export interface Write {
  readonly sent?: number;
  readonly ended?: number;
}

/** Whether a write was on its way at some time between `began` and now. */
export function overlaps({ sent, ended = Infinity }: Write, began: number): boolean {
  return sent !== undefined && ended > began;
}

/** Whether one of the writes overlapped a load that `began`, and `touches` what is asked about. */
export function isContested<W extends Write>(
  writes: Iterable<W>,
  began: number,
  touches: (write: W) => boolean,
): boolean {
  for (const write of writes) if (overlaps(write, began) && touches(write)) return true;
  return false;
}

export function judge(isContested: boolean, isKnown: boolean, hasWaited = false): Verdict {
  if (!isContested) return Verdict.Take;
  if (isKnown) return Verdict.SetAside;
  return hasWaited ? Verdict.TakeInDoubt : Verdict.Wait;
}

/**
 * Whether data that came at the time `arrived` may already include a write that is still in flight.
 */
export function mayHold(arrived: number, { sent = Infinity }: Write): boolean {
  return sent < arrived;
}
