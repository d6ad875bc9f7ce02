/** What lets a dispatch be made again as it was, and what an outbox may decide about one. */
import type { Name } from "./name.js";
import type { Run } from "./run.js";

/** A temporary id that an action has made, under its key, and what the server has named it. */
export type MadeId = readonly [key: unknown, id: string | number, real?: unknown];

/** What makes a repeated dispatch the same one. */
export interface Identity {
  uuid?: string;
  ids?: readonly MadeId[];
  /** Set for an action that was first dispatched on another page. */
  origin?: Origin;
}

export interface Origin {
  /** Its `task.props`. */
  props: object;
  /** The runs of this page that came later. It takes its places in front of theirs. */
  later: readonly Run[];
}

/** A dispatch that has ended, with no more of it than repeating it takes. */
export type Repeatable = readonly [name: Name, payload: unknown, identity: Identity];

/** Answers for a run that is stored, and so has a say before it fails. */
export interface Keeper {
  /** Stands between `once` and its function, to keep the value or to give back a kept one. */
  once<T>(make: () => T, key: unknown): T;
  /** It has made an id, or one that it holds has turned real. */
  changed(): void;
  /** Whether a recipe that has just thrown is passed over. */
  spares(isTakingBack: boolean): boolean;
  /** Whether it has dealt with an error that the handler let out. */
  rescues(error: unknown): boolean;
}
