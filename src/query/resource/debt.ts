import type { Query } from "@tanstack/query-core";
import { now } from "../../action/clock.js";

/** Why an entry has to load again. Each is more pressing than the one before. */
export enum Owed {
  Nothing,
  /** Rows of a collection were written. A load that is out brings news all the same, and may land. */
  ForRows,
  /** The entry was written, or invalidated. */
  ForEntry,
  /** An answer was not taken. */
  ForAnswer,
}

/** The load that an entry owes. Only one that begins after the debt was made pays it. */
export class Debt {
  owed = Owed.Nothing;
  /** When the query's newest load began. */
  began = 0;
  #since = 0;

  add(reason: Owed): void {
    this.owed = Math.max(this.owed, reason);
    this.#since = now();
  }

  /** The newest load has been taken, or has failed. */
  landed(): void {
    if (this.began > this.#since) this.owed = Owed.Nothing;
  }

  /** Loads the query if a view reads it, and otherwise leaves it stale. `restart` gives up even a first load. */
  pay(query: Query, restart?: boolean): void {
    const { data, fetchStatus } = query.state;
    const viewer = query.observers.find((observer) => observer.getCurrentResult().isEnabled);
    const isLoading = fetchStatus !== "idle";
    if (isLoading && this.began > this.#since) return;
    query.invalidate();
    // With no view, the load is someone else's, who waits for it. This is called again when it lands.
    if (isLoading && !(viewer && (restart || (data !== undefined && this.owed > Owed.ForRows))))
      return;
    if (viewer || (data === undefined && this.owed === Owed.ForAnswer)) {
      void query.cancel({ silent: true });
      query.fetch(viewer?.options).catch(() => {});
    } else this.owed = Owed.Nothing;
  }
}
