import type { Query, QueryState } from "@tanstack/query-core";

/** Writes Marea's own changes into a query, and lets the bridge tell their cache events from news. */
export class CacheWriter {
  isWriting = false;
  /** The query's state as far as Marea has accepted it. `revert` goes back to this. */
  accepted: QueryState;

  constructor(private readonly query: () => Query) {
    this.accepted = query().state;
  }

  /** Puts data in the cache as it is. `isLocalChange` makes it an update that other users of the client hear of. */
  write(data: unknown, { isLocalChange }: { isLocalChange: boolean }): void {
    const query = this.query();
    const { options, state } = query;
    if (data === undefined) return query.setState({ data, status: "pending", dataUpdatedAt: 0 });
    if (!isLocalChange) return query.setState({ data });
    query.options = { ...options, structuralSharing: false };
    try {
      query.setData(data, { manual: true, updatedAt: state.dataUpdatedAt });
    } finally {
      query.options = options;
    }
    if (state.isInvalidated) query.invalidate();
  }

  /** Takes a response out of the cache again. */
  revert(): void {
    const { data, status, error, dataUpdatedAt } = this.accepted;
    this.asOwnWrite((query) =>
      query.setState({ data, status, error, dataUpdatedAt, isInvalidated: true }),
    );
  }

  /** Has the bridge ignore the cache events that `write` causes. */
  asOwnWrite(write: (query: Query) => void): void {
    const query = this.query();
    const wasWriting = this.isWriting;
    this.isWriting = true;
    try {
      write(query);
    } catch (error) {
      // One of the cache's subscribers has thrown. The query has its new state all the same.
      console.error(error);
    }
    this.isWriting = wasWriting;
    this.accepted = query.state;
  }
}
