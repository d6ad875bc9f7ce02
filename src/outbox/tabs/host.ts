import type { OutboxSettings } from "../context.js";
import type { Endings } from "../endings.js";
import type { Item } from "../item.js";
import type { Reconciler } from "../reconciler.js";
import type { Refusals } from "../refusals.js";
import type { SendQueue } from "../send-queue.js";
import type { OutboxSender } from "../sender.js";
import type { UuidList } from "../uuid-list.js";

/** What the classes in `tabs/` need of their outbox. */
export interface TabHost {
  readonly settings: Pick<OutboxSettings, "key" | "share" | "report">;
  readonly queue: SendQueue;
  readonly endings: Endings;
  readonly maybeCached: UuidList;
  readonly refusals: Refusals;
  readonly reconciler: Reconciler;
  readonly sender: Pick<
    OutboxSender,
    "status" | "isOffline" | "wake" | "flush" | "onNetworkChange"
  >;
  owns(item: Item): boolean;
  /** Puts on screen the stored actions that are due. */
  restore(): void;
  /** Empties this page's queue. The records stay stored. */
  takeAllOffScreen(): void;
  /** Empties this page's queue and its refusals, since the key is being cleared. */
  endAll(): void;
}
