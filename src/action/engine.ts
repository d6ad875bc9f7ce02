import type { Timeline } from "../model/timeline.js";
import type { Tree } from "../model/tree.js";
import type { Activity } from "./activity.js";
import type { Middleware, Owner, Phase } from "./middleware.js";
import type { AnyAction } from "./name.js";
import type { Outcome } from "./outcome.js";
import type { Run } from "./run.js";
import type { Regulator, Task } from "./task.js";

/** What a controller has for one action name. */
export interface Route {
  readonly handler: (payload: unknown, task: Task) => unknown;
  /** The object that the handler came in, which is its `this`. */
  readonly handlers: object;
  /** Whether the handler is known to be `async`, and so runs once, as an effect. */
  isAsync: boolean;
  readonly use: readonly Middleware[];
}

/** Something with a timeline that any action may edit: a store, or one row of a collection. */
export interface MutationTarget {
  readonly timeline: Timeline;
  /** A run of another store is about to change this one. */
  welcome(run: Run): void;
  /** That run has ended, and the timeline shows it. */
  release(run: Run): void;
  trace(run: Run, phase: Phase): void;
  observe(activity: Activity): void;
  /** Tells subscribers of what has changed since the last call. */
  flush(): void;
}

/** A store, as the actions that run in it see it. */
export interface Engine extends MutationTarget {
  readonly label: string;
  props: Tree;
  readonly owner: Owner;
  /** Set on a server, where no effect or middleware runs and nothing is shared. */
  readonly inert: boolean;
  /** The `id` of the newest run when the store was last reset. */
  readonly clearedAt: number;
  /** Development only: mutations and effects that were made and not yet used. */
  readonly unused?: Set<unknown>;
  regulator(run: Run): Regulator;
  /** Calls `start` when effects may run: at once, after hydration, or on a server never. */
  whenLive(start: () => void): void;
  /** Fails an action without running it. */
  refuse(action: AnyAction, error: unknown): Promise<Outcome>;
  /** One of this store's own runs has ended, and the timeline shows it. */
  conclude(run: Run): void;
}

/** For `StoreEngine.abort`: also abort the runs of other stores that have changed this one. */
export const WITH_GUESTS = true;
