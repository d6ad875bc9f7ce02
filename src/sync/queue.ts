/** What sends a `sync`'s actions in order, and keeps those that fail. `offline()` has an outbox do that. */
import type {
  AnyAction,
  CreatedId,
  Name,
  Notifier,
  Outcome,
  Run,
  StoreEngine,
} from "../extension.js";
import type { OutboxStatus } from "../outbox/for-sync.js";
import type { LogStorage } from "./save-log.js";

export interface QueuedAction {
  readonly action: AnyAction;
  /** The temporary ids that the action has made. */
  readonly createdIds?: readonly CreatedId[];
}

export interface KeptAction extends QueuedAction {
  readonly error: { type: Name | undefined; message: string; data?: unknown };
  /** The actions that were rolled back with this one. */
  readonly dependants: readonly QueuedAction[];
  /** Dispatches `action` in its place, and then the dependants. */
  retry(action: AnyAction): Promise<Outcome>;
  discard(): void;
}

export interface Queue {
  /** Notifies when `status`, `runs` or `kept` may have changed. */
  readonly changes: Notifier;
  readonly ready: Promise<void>;
  /** Until this is true, there may be stored edits that `runs` and `kept` do not list yet. */
  readonly isReady: boolean;
  readonly status: OutboxStatus;
  /** The actions that wait, oldest first. This and `kept` are the same array until they change. */
  readonly runs: readonly Run[];
  readonly kept: readonly KeptAction[];
  /** How many stored actions this page cannot send, such as those of a version with no `migrate`. */
  readonly unsendableCount: number;
  isSent(run: Run): boolean;
  flush(): void;
  /** Takes back all that waits and forgets all that is kept, in every tab. */
  end(): Promise<void>;
  detach(): void;
}

export interface QueueHost {
  readonly engine: StoreEngine;
  /** The actions that go through the queue. */
  readonly names: ReadonlySet<Name>;
  readonly transient: (error: unknown) => unknown;
  /** Another tab has signed out. */
  onEnd(): void;
}

/** What `offline()` gives. */
export interface SyncStorage {
  /** @internal */
  readonly log: LogStorage;
  /** @internal */
  open(host: QueueHost): Queue;
}
