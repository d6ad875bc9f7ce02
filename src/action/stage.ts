import type { Timeline } from "../model/timeline.js";
import type { Tree } from "../model/tree.js";
import type { Middleware, Owner, Phase } from "./middleware.js";
import type { Run } from "./run.js";
import type { Regulator, Task } from "./task.js";

/** What a controller has for one action name. */
export interface Route {
  readonly handler: (payload: unknown, task: Task) => unknown;
  /** The object that it came in, which is its `this`. */
  readonly handlers: object;
  /** Whether it was declared `async`, and so runs once, as an effect. */
  readonly isAsync: boolean;
  readonly use: readonly Middleware[];
}

/** What a run needs from the store that it runs in. */
export interface Stage {
  readonly label: string;
  readonly timeline: Timeline;
  readonly props: Tree;
  readonly owner: Owner;
  /** Development only: mutations and effects that were made and not yet used. */
  readonly unused?: Set<unknown>;
  regulator(run: Run): Regulator;
  /** Calls `start` when effects may run: at once, after hydration, or on a server never. */
  whenLive(start: () => void): void;
  trace(run: Run, phase: Phase): void;
  /** Tells subscribers of what has changed since the last call. */
  flush(): void;
  /** The run has ended, and the timeline shows it. */
  conclude(run: Run): void;
}
