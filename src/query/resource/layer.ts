import type { Snapshot } from "../../model/apply.js";

/** When an answer was asked for and when it came, and whether it only adds a page to what was there. */
export interface Arrival {
  readonly began: number;
  readonly came: number;
  readonly isPage?: boolean;
  /** Set once it has waited as long as it may. */
  readonly hasWaited?: boolean;
}

/** The arrival of data that is older than this page, or that came with its HTML. */
export const OLD: Arrival = { began: 0, came: 0 };

/** What collections put between an entry's data and its views. Only they bring the code for it. */
export interface Layer {
  /** Whether an action that has changed its rows is in flight. */
  readonly isBusy: boolean;
  /** Whether an answer has rows that cannot be told from, or merged with, those being written. */
  contests(answer: unknown, arrival: Arrival): boolean;
  /** Learns the rows of new confirmed data, and has `keep` store it as it should be. A change made here has no arrival. */
  absorb(data: unknown, arrival: Arrival | undefined, keep: (data: unknown) => void): void;
  /** The data with the rows as they are shown. */
  lay(data: unknown): unknown;
  /** Like `lay` for the data under `hash`, with the marks of its rows added. */
  mark(snapshot: Snapshot, hash: string): Snapshot;
  /** Its entry has lost its data, and with `isClosed` is gone. */
  forget(isClosed: boolean): void;
}
