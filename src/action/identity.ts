/** What lets a dispatch be repeated as it was, and the say that an outbox has in a run. */
import type { AnyAction } from "./name.js";
import type { Run } from "./run.js";

/** A temporary id that an action has made. */
export interface CreatedId {
  /** The `key` that was given to `tempId`, or `null`. */
  readonly key: unknown;
  readonly tempId: string | number;
  readonly realId?: unknown;
}

/** What makes a repeated dispatch the same action as the first. */
export interface Identity {
  uuid?: string;
  createdIds?: readonly CreatedId[];
  /** Set for an action that was first dispatched on another page. */
  origin?: Origin;
}

export interface Origin {
  /** The action's `task.props` on that page. */
  props: object;
  /** The runs of this page that were dispatched later. The action takes its turns ahead of them. */
  later: readonly Run[];
}

/** An action that was rolled back because it needed an id whose creation was rolled back. */
export interface Dependant {
  readonly uuid?: string;
  readonly action: AnyAction;
  readonly createdIds?: readonly CreatedId[];
  retry(): unknown;
}

/** Keeps the stored record of a run up to date, and has a say before the run fails. */
export interface Keeper {
  /** Wraps `task.once`, to store the value or to give back the stored one. */
  once<T>(make: () => T, key: unknown): T;
  /** The run has made a temporary id, or an id that it holds has turned real. */
  idsChanged(): void;
  /**
   * Whether a recipe that has just thrown is skipped, so that the run goes on. `isAfterRollback`
   * says that the recipe ran well until an earlier action was rolled back.
   */
  spares(isAfterRollback: boolean): boolean;
  /** The handler has thrown. Returns whether the keeper has dealt with that. */
  handleError(error: unknown): boolean;
}
