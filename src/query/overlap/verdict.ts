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
  /** It goes beneath the edits. */
  Take = "taken",
  /** What was known stays, and the server is asked again when the writes have ended. */
  SetAside = "set aside",
  /** It is kept, and judged again when a write ends or the patience has run out. */
  Wait = "waiting",
  /** It goes beneath those edits that can be made twice. The others are left out. */
  TakeInDoubt = "taken in doubt",
}

/** How long an answer waits where there is nothing else to show. */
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

/** Whether data that `arrived` may hold a write that is still in flight. */
export function mayHold(arrived: number, { sent = Infinity }: Write): boolean {
  return sent < arrived;
}
