/**
 * Keeps a figure that the server computes, a count or a total, in step with edits to rows.
 *
 * Say the server's total is 100, and the user changes an amount from 10 to 500 and then to 50. The
 * screen shows 100 - 10 + 500, and then 100 - 10 + 50: it starts from the cached 100 each time, so
 * an edit that fails or is merged leaves nothing behind. When the server has saved the 50, the same
 * sum goes into the cache, and stays there until the entry has loaded again.
 *
 * An edit counts only if its request left after the figure came. Otherwise the figure may include
 * it already, and a figure that lags for a moment is better than one that counts an edit twice.
 */

import { mayHold } from "../overlap/verdict.js";
import type { Arrival } from "../resource/overlay.js";
import type { QueryBridge } from "../resource/query-bridge.js";
import { uncertainQueries } from "../resource/uncertain.js";
import type { RowValue } from "./fields.js";
import type { RowTable } from "./row-table.js";
import type { Row } from "./row.js";
import { type ChangeTest, WriteWatcher } from "./write-watcher.js";

export interface RowChange {
  readonly old: RowValue;
  readonly value: RowValue;
}

/** What tells a count from a total. */
export interface Figure {
  readonly isConcerned: ChangeTest;
  /** Returns the data with the changes counted. */
  count(data: unknown, changes: RowChange[]): unknown;
  /** Returns a response with the figure of the known data in it. Without this, the whole response is set aside. */
  keep?(response: unknown, known: unknown): unknown;
  /** Entries with the same name have the same figure, as the pages of one list do. */
  readonly sharedAs?: string;
}

export class Tally extends WriteWatcher {
  /** Goes up with each change. */
  version = 0;
  /** The saved changes that the cache does not have yet. */
  #saved: RowChange[] = [];
  /** When the figure came from the server, or 0 if it was stored. */
  arrivedAt = 0;
  #last?: { version: number; input: unknown; result: unknown };

  constructor(
    table: RowTable,
    bridge: QueryBridge,
    private readonly figure: Figure,
  ) {
    super(table, bridge, figure.isConcerned);
  }

  override onEdit(row: Row): void {
    super.onEdit(row);
    this.#redraw();
  }

  override onSave(row: Row, old: RowValue): void {
    const change = { old, value: row.confirmed };
    if (this.bridge.data !== undefined && this.#counts(row, change)) {
      this.#saved.push(change);
      this.table.outdatedLists.add(this);
    }
    this.#redraw();
  }

  /** Whether a response cannot be shown, since its figure may or may not include a write. */
  isContested({ requestedAt }: Arrival): boolean {
    return !this.#knownFigure && this.isOverlapped(requestedAt);
  }

  /** The tally whose figure can stand in for a response's: this one, or that of another page. */
  get #knownFigure(): Tally | undefined {
    const { keep, sharedAs } = this.figure;
    if (!keep) return undefined;
    if (this.bridge.data !== undefined) return this;
    const isOtherPage = (other: unknown): other is Tally =>
      other instanceof Tally &&
      other.figure.sharedAs === sharedAs &&
      other.bridge.data !== undefined;
    const others = sharedAs ? [...this.table.watchers].filter(isOtherPage) : [];
    return others.sort((a, b) => b.arrivedAt - a.arrivedAt)[0];
  }

  /** Returns new confirmed data as the cache should have it. */
  absorb(data: unknown, arrival: Arrival | undefined): unknown {
    const { figure, bridge } = this;
    let saved = this.#saved;
    this.#saved = [];
    this.version++;
    this.table.outdatedLists.delete(this);
    if (data === undefined) return data;
    if (arrival) {
      const isOverlapped = arrival.receivedAt > 0 && this.isOverlapped(arrival.requestedAt);
      const known = isOverlapped ? this.#knownFigure : undefined;
      if (!known) {
        if (isOverlapped) uncertainQueries.add(bridge.query);
        this.arrivedAt = arrival.receivedAt;
        return data;
      }
      data = figure.keep!(data, known.bridge.data);
      this.arrivedAt = known.arrivedAt;
      if (known !== this) saved = known.#saved;
    }
    return saved.length ? figure.count(data, saved) : data;
  }

  /** Returns the data with the edits in flight counted. It is the same object until something changes. */
  apply(input: unknown): unknown {
    const { version } = this;
    const last = this.#last;
    if (last?.version === version && last.input === input) return last.result;
    const changes: RowChange[] = [];
    for (const row of this.table.edited) {
      const { creation, before } = row.edits!;
      const change = { old: creation ? null : before, value: row.shown };
      if (this.#counts(row, change)) changes.push(change);
    }
    const result =
      changes.length && input !== undefined ? this.figure.count(input, changes) : input;
    this.#last = { version, input, result };
    return result;
  }

  override close(): void {
    this.table.outdatedLists.delete(this);
    super.close();
  }

  #counts(row: Row, { old, value }: RowChange): boolean {
    const writes = [...(row.edits?.writes.values() ?? [])];
    // If the row was never loaded, there is no telling what the figure has of it.
    if (old === undefined) return false;
    if (old === value || writes.some((write) => mayHold(this.arrivedAt, write))) return false;
    return this.figure.isConcerned(row, old, value);
  }

  #redraw(): void {
    this.version++;
    this.table.toNotify.add(this.bridge);
  }
}
