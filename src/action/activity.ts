import type { Phase } from "./middleware.js";
import type { AnyAction } from "./name.js";
import type { Outcome } from "./outcome.js";

/** Something that happened in a store, as `store.observe` tells it. */
export type Activity =
  /**
   * A step of one action. Only a stream has a `"commit"`. Any other action commits with an `"end"`
   * that is done.
   */
  | { type: Phase; id: number; action: AnyAction; outcome: Outcome | undefined }
  /** The store sent a distributed action. */
  | { type: "broadcast"; action: AnyAction }
  | { type: "emit"; name: string; detail: unknown }
  /** The real id has replaced a temporary one in this store. */
  | { type: "identify"; tempId: string | number; realId: unknown }
  | { type: "restore" | "reset" | "dispose" };

/** Whether an action has just made some of its changes final. */
export function isCommit(activity: Activity): boolean {
  return (
    activity.type === "commit" || (activity.type === "end" && activity.outcome?.status === "done")
  );
}
