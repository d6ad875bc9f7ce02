import { type Snapshot, now } from "../../extension.js";

/** When a response was asked for, and when it came. */
export interface Arrival {
  readonly requestedAt: number;
  readonly receivedAt: number;
  /** When this page first saw its rows, if that is not `receivedAt`. */
  readonly seenAt?: number;
  /** Set if it only adds a page to the data that was there. */
  readonly isPage?: boolean;
  /** Set for a row that the server pushed. */
  readonly isPush?: boolean;
  /** Set once it has waited for writes as long as it may. */
  readonly hasWaited?: boolean;
}

/** The arrival of data that is older than this page: it was stored, or came with the HTML. */
export const FROM_EARLIER: Arrival = { requestedAt: 0, receivedAt: 0 };

/** The arrival of news that is true at this moment, such as a push. */
export const arrivingNow = (): Arrival => ({ requestedAt: now(), receivedAt: now() });

/**
 * What collections put between an entry's data and its views. It is an interface so that a bundle
 * with no collection has none of their code.
 */
export interface Overlay {
  /** Whether an action that has changed one of the entry's rows is in flight. */
  readonly hasWrites: boolean;
  /** Whether a response has rows that cannot be told from, or merged with, rows being written. */
  isContested(response: unknown, arrival: Arrival): boolean;
  /** Whether a response has totals that may or may not include a write. */
  hasContestedTotals(arrival: Arrival): boolean;
  /** Puts the changes of rows that have not reached the cache yet into it. */
  catchUp(): void;
  /**
   * Learns the rows of new confirmed data, and calls `store` with the data as the cache should have
   * it. A change that was made on this page has no arrival.
   */
  absorb(data: unknown, arrival: Arrival | undefined, store: (data: unknown) => void): void;
  /** Returns the data with the optimistic rows in it. */
  apply(data: unknown): unknown;
  /** Like `apply`, for the data under `modelKey` in a snapshot. It adds the marks of the rows. */
  applyWithMarks(snapshot: Snapshot, modelKey: string): Snapshot;
  /** For a page of an infinite entry's cached data: that page as the server gave it. */
  pageAsLoaded(page: unknown): unknown;
  /** The entry has lost its data. */
  clear(): void;
  /** The entry is gone from the cache. */
  close(): void;
}
