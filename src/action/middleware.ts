import type { Name } from "./name.js";
import type { Outcome, Reason } from "./outcome.js";

/** What `use.reactive` and `use.poll` look at. */
export interface Inputs<Model = unknown, Props = unknown, Context = unknown> {
  readonly model: Model;
  readonly props: Props;
  readonly context: Context;
}

/** The element or store that an action belongs to. Key a `WeakMap` by it to keep state for each. */
export interface Owner<I = Inputs> {
  /** The owner's model, props and context, as they are now. */
  readonly inputs: I;
  /** Aborts when the owner next unmounts. */
  readonly signal: AbortSignal;
  dispatch(action: readonly [Name, unknown?]): Promise<Outcome>;
  running(name?: Name): boolean;
  /** Calls `listener` after any of its inputs may have changed. Returns its remover. */
  watch(listener: () => void): () => void;
}

/** The steps of an action's life, in the order in which they can first occur. */
export type Phase = "dispatch" | "start" | "invoke" | "mutate" | "commit" | "end";

/** One dispatch, as middleware sees it. */
export interface Flight<Payload = unknown> {
  readonly id: number;
  readonly name: Name;
  readonly payload: Payload;
  readonly owner: Owner;
  readonly signal: AbortSignal;
  /** Set once the action has ended. */
  readonly outcome: Outcome | undefined;
  /** Whether an outbox stores the action, and so decides when it is sent. */
  readonly stored: boolean;
  /**
   * Whether the action was first dispatched on another page, where middleware has already let it
   * start.
   */
  readonly restored: boolean;
  /** Calls `listener` synchronously at each such step from now on. */
  on(phase: Phase, listener: () => void): void;
  /** Ends the action silently, and rolls back its changes. */
  abort(reason?: Reason): void;
  /** Ends the action with a fault, and rolls back its changes. */
  fail(error: unknown, reason?: Reason): void;
}

/** One try at an effect. */
export interface Attempt {
  /** `"handler"` is a whole `async` handler, which passes through as a single effect. */
  readonly kind: "io" | "handler";
  /** The `key` that was given to `io`. */
  readonly key: unknown;
  /** The effect gets this as `task.signal`. */
  readonly signal: AbortSignal;
  /** Counts from 1 where an outer middleware may try again, and is 0 where none will. */
  readonly number: number;
}

/**
 * Decides when an action starts and how its effects run. The first in a list is outermost.
 *
 * @example
 * const confirm = (question: string): Middleware => ({
 *   name: "confirm",
 *   start: (flight, next) => (window.confirm(question) ? next() : flight.abort()),
 * });
 */
export interface Middleware<Payload = unknown, I = Inputs> {
  readonly name: string;
  /** Lets the action survive unmounting, wherever this middleware stands in the list. */
  readonly keepAlive?: boolean;
  /** Runs before the handler starts. Call `next` now or later, or else end the flight. */
  start?(flight: Flight<Payload>, next: () => void): void;
  /** Runs around each effect. `next` runs the effect, and may be called again. */
  effect?(
    flight: Flight<Payload>,
    attempt: Attempt,
    next: (attempt: Attempt) => Promise<unknown>,
  ): Promise<unknown>;
  /** On each mount, once for each action that it applies to. Clean up on `owner.signal`. */
  mount?(owner: Owner<I>, name: Name): void;
}
