import type { Query } from "@tanstack/query-core";
import { now } from "../../extension.js";

/** Why an entry has to load again. Each reason is more urgent than the one before. */
export enum RefetchReason {
  None,
  /** Rows of a collection were written. A load that is under way still brings news, so it may finish. */
  RowsWritten,
  /** The entry itself was written, or invalidated. */
  EntryWritten,
  /** A response was not used. */
  ResponseIgnored,
}

/** The refetch that an entry needs. Only a load that begins after the need arose counts. */
export class PendingRefetch {
  /** When the query's newest load began. */
  loadBeganAt = 0;
  /** When each reason last arose. Kept apart, so that steady writing does not renew a more urgent one. */
  readonly #reasons = new Map<RefetchReason, number>();

  get reason(): RefetchReason {
    return Math.max(RefetchReason.None, ...this.#reasons.keys());
  }

  add(reason: RefetchReason): void {
    this.#reasons.set(reason, now());
  }

  /** The newest load has been used, or has failed. */
  loadEnded(): void {
    for (const [reason, since] of this.#reasons) {
      if (this.loadBeganAt > since) this.#reasons.delete(reason);
    }
  }

  clear(): void {
    this.#reasons.clear();
  }

  /** Loads the query if a view reads it, and otherwise leaves it stale. `restart` gives up even a first load. */
  start(query: Query, { restart = false } = {}): void {
    const { reason } = this;
    const hasData = query.state.data !== undefined;
    const isLoading = query.state.fetchStatus !== "idle";
    if (isLoading && this.loadBeganAt > this.#reasons.get(reason)!) return;
    const viewer = query.observers.find((observer) => observer.getCurrentResult().isEnabled);
    query.invalidate();

    // With no view, someone else is waiting for the load. This is called again when that has ended.
    const mayCancel = viewer && (restart || (hasData && reason > RefetchReason.RowsWritten));
    if (isLoading && !mayCancel) return;
    if (viewer || (!hasData && reason === RefetchReason.ResponseIgnored)) {
      void query.cancel({ silent: true });
      query.fetch(viewer?.options).catch(() => {});
    } else this.clear();
  }
}
