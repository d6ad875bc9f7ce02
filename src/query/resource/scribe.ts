import type { Query, QueryState } from "@tanstack/query-core";

/** Writes a slot's own changes into its query, and knows their echoes from news. */
export class Scribe {
  isWriting = false;
  /** The state of the query as far as it counts, to go back to when an answer does not. */
  counted: QueryState;

  constructor(private readonly query: () => Query) {
    this.counted = query().state;
  }

  /** Puts data in the cache as it is. Other tabs' clients hear of it if it `isChange`. */
  write(data: unknown, isChange: boolean): void {
    const query = this.query();
    const { options, state } = query;
    if (data === undefined) return query.setState({ data, status: "pending", dataUpdatedAt: 0 });
    if (!isChange) return query.setState({ data });
    query.options = { ...options, structuralSharing: false };
    query.setData(data, { manual: true, updatedAt: state.dataUpdatedAt });
    query.options = options;
    if (state.isInvalidated) query.invalidate();
  }

  /** Takes an answer out of the cache again. */
  revert(): void {
    const { data, status, error, dataUpdatedAt } = this.counted;
    this.quietly((query) =>
      query.setState({ data, status, error, dataUpdatedAt, isInvalidated: true }),
    );
  }

  quietly(write: (query: Query) => void): void {
    const query = this.query();
    const { isWriting } = this;
    this.isWriting = true;
    write(query);
    this.isWriting = isWriting;
    this.counted = query.state;
  }
}
