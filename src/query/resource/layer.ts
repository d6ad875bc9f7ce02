import type { Question } from "../../model/marks/validate.js";

/** When an answer was asked for, and whether it only adds a page to what was there. */
export interface Arrival {
  readonly began: number;
  readonly isPage?: boolean;
  /** Set once it has waited as long as it may. */
  readonly hasWaited?: boolean;
}

/** What collections put between an entry's data and its views. Only they bring the code for it. */
export interface Layer {
  /** Whether an action that has changed its rows is in flight. */
  readonly isBusy: boolean;
  /** Whether an answer has rows that cannot be told from, or merged with, those being written. */
  contests(answer: unknown, arrival: Arrival): boolean;
  /** Learns the rows of new confirmed data, and has `keep` store it as it should be. A change made here has no arrival. */
  absorb(data: unknown, arrival: Arrival | undefined, keep: (data: unknown) => void): void;
  /** A placeholder, with what is confirmed of its rows. */
  mirror(data: unknown): unknown;
  /** The data with the rows as they are shown. */
  lay(data: unknown): unknown;
  /** Answers for the marks of rows, and asks `own` about those of the entry. */
  ask(question: Question, data: unknown, own: (question: Question) => unknown): unknown;
  /** Its entry has lost its data, and with `isClosed` is gone. */
  forget(isClosed: boolean): void;
}
