/** What sends a `sync`'s actions in order, and keeps those that fail. `offline()` has an outbox do that. */
import type {
  AnyAction,
  CreatedId,
  FieldErrors,
  Name,
  Notifier,
  Outcome,
  Run,
  StoreEngine,
} from "../../extension.js";
import type { Delivery } from "../../network/delivery.js";
import type { OutboxStatus, Parallel } from "../../network/sender.js";
import type { ResourceOptions } from "../../query/for-sync.js";
import type { LedgerHost, LedgerStorage } from "../ledger/ledgers.js";

export interface QueuedAction {
  readonly uuid: string;
  readonly action: AnyAction;
  /** The temporary ids that the action has made. */
  readonly createdIds?: readonly CreatedId[];
}

export interface KeptError {
  readonly type: Name | undefined;
  readonly message: string;
  readonly data?: unknown;
  readonly fields?: FieldErrors;
}

export interface KeptAction extends QueuedAction {
  readonly error: KeptError;
  /** The actions that were rolled back with this one. */
  readonly dependants: readonly QueuedAction[];
  /** Dispatches it again, and then the dependants. */
  retry(): Promise<Outcome>;
  discard(): void;
}

export interface Queue {
  /** Notifies when `status`, `kept` or the sending of an action may have changed. */
  readonly changes: Notifier;
  readonly ready: Promise<void>;
  /** Until this is true, there may be stored edits that are not on screen or in `kept` yet. */
  readonly isReady: boolean;
  readonly status: OutboxStatus;
  /** Oldest first. It is the same array until it changes. */
  readonly kept: readonly KeptAction[];
  /** How many stored actions this page cannot send, such as those of a version with no `migrate`. */
  readonly unsendableCount: number;
  /** An action with a lower number is sent earlier. */
  orderOf(run: Run): number;
  isSent(run: Run): boolean;
  deliveryOf(run: Run): Pick<Delivery<unknown>, "error" | "failures"> | undefined;
  /** What an earlier attempt has left for the next one, on any page. A retry of a kept action has it too. */
  noteOf(run: Run): unknown;
  /** Resolves when the note is stored. */
  setNote(run: Run, note: unknown): Promise<void>;
  /** A kept action, or one that was rolled back with it, as it is now. */
  keptAction(uuid: string): AnyAction | undefined;
  rewrite(uuid: string, action: AnyAction, error?: KeptError): void;
  /** Forgets a kept action, but not those that were rolled back with it. */
  forget(uuid: string): void;
  /** Returns whether closing the page now would lose nothing. */
  secure(): boolean;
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
  readonly parallel?: Parallel<Omit<QueuedAction, "uuid">>;
  /** Whether a stored action, with its refusal if it has one, has all that is needed. */
  isWhole(action: AnyAction, error?: KeptError): boolean;
  /** Whether an action's request is being held, so that a later one may replace it. */
  isDelayed(run: Run): boolean;
  /** Another tab has signed out. */
  onEnd(): void;
}

/** What `offline()` gives. */
export interface SyncStorage {
  /** @internal */
  readonly client: ResourceOptions["client"];
  /** @internal */
  openLedgers(host: LedgerHost): LedgerStorage;
  /** @internal */
  open(host: QueueHost): Queue;
}
