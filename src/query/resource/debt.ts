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
  /** When the query's newest load began. */
  began = 0;
  /** When each reason was last given. Steady writing must not keep a more pressing one alive. */
  readonly #since = new Map<Owed, number>();

  get owed(): Owed {
    return Math.max(Owed.Nothing, ...this.#since.keys());
  }

  add(reason: Owed): void {
    this.#since.set(reason, now());
  }

  /** The newest load has been taken, or has failed. */
  landed(): void {
    for (const [reason, since] of this.#since) if (this.began > since) this.#since.delete(reason);
  }

  forgive(): void {
    this.#since.clear();
  }

  /** Loads the query if a view reads it, and otherwise leaves it stale. `restart` gives up even a first load. */
  pay(query: Query, restart?: boolean): void {
    const { data, fetchStatus } = query.state;
    const viewer = query.observers.find((observer) => observer.getCurrentResult().isEnabled);
    const isLoading = fetchStatus !== "idle";
    if (isLoading && this.began > this.#since.get(this.owed)!) return;
    query.invalidate();
    // With no view, the load is someone else's, who waits for it. This is called again when it lands.
    if (isLoading && !(viewer && (restart || (data !== undefined && this.owed > Owed.ForRows))))
      return;
    if (viewer || (data === undefined && this.owed === Owed.ForAnswer)) {
      void query.cancel({ silent: true });
      query.fetch(viewer?.options).catch(() => {});
    } else this.forgive();
  }
}
