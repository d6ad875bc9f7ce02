import { type Run, type Tree, now } from "../../extension.js";
import { type Arrival, FROM_EARLIER, arrivingNow } from "../resource/overlay.js";
import { RefetchReason } from "../resource/pending-refetch.js";
import type { QueryBridge } from "../resource/query-bridge.js";
import { uncertainQueries } from "../resource/uncertain.js";
import type { ConfirmedList } from "./confirmed-list.js";
import { type RowValue, patchBetween } from "./fields.js";
import { type BindingOptions, ListRules } from "./list-rules.js";
import { ListUpdate } from "./list-update.js";
import { membershipOf } from "./membership.js";
import { OptimisticList } from "./optimistic-list.js";
import { pendingCreationsIn } from "./pending-creations.js";
import type { RowTable } from "./row-table.js";
import type { Row, RowList } from "./row.js";

/** Binds one path of one entry to a collection, and keeps the cached data and the rows in step. */
export class ListBinding implements RowList, ConfirmedList {
  readonly rules: ListRules;
  readonly optimistic: OptimisticList = new OptimisticList(this);
  copies = new Map<Row, Tree>();
  readonly movedAt = new Map<Row, number>();
  filledAt?: number;
  /** The actions in flight that have edited rows of this list. */
  readonly writers = new Set<Run>();
  /** The copies that have been merged into their rows already. */
  readonly #mergedCopies = new WeakSet<Tree>();
  readonly #resorted = new Set<Row>();
  /** The rows that were kept in or out against a response, each with whether that had them. */
  readonly #overruled = new Map<Row, boolean>();
  #updatedAt = 0;

  constructor(
    readonly table: RowTable,
    readonly bridge: QueryBridge,
    options: BindingOptions,
  ) {
    this.rules = new ListRules(options, bridge.spec, (problem, cause) =>
      this.#report(problem, cause),
    );
    table.lists.add(this);
  }

  onShownChange(row: Row, old: RowValue): void {
    const { rules, optimistic } = this;
    const { shown, edits } = row;
    const hasMoved = rules.moves(old, shown);
    // The user has seen the row elsewhere and has moved it here, so it must not be held back.
    if (hasMoved && edits?.writes.size && old && rules.belongs(shown)) row.firstSeenAt = 0;
    const isHere = row.lists.has(this) || optimistic.hasJoined(row) || (hasMoved && rules.grows);
    if (isHere) this.#refetchAfterWritesTo(row);
    // With no data there may be a placeholder, which can have any row.
    if (!isHere && this.bridge.data !== undefined) return;
    if (hasMoved || rules.compare(old, shown)) optimistic.invalidate();
    else optimistic.invalidateRow(row, old);
    this.table.toNotify.add(this.bridge);
  }

  onConfirmedChange(row: Row, old: RowValue, { mayMove }: { mayMove: boolean }): void {
    const { rules } = this;
    const isHere = row.lists.has(this);
    const hasData = this.bridge.data !== undefined;
    const hasMoved = mayMove && rules.moves(old, row.confirmed);
    if (hasMoved && (isHere || !hasData || rules.grows)) this.movedAt.set(row, now());
    else if (!isHere && hasData) return;
    if (isHere && rules.compare(old, row.confirmed)) this.#resorted.add(row);
    if (hasData) this.table.outdatedLists.add(this);
    this.redraw();
  }

  redraw(): void {
    this.optimistic.invalidate();
    this.table.toNotify.add(this.bridge);
  }

  refetch(): void {
    this.bridge.refetch.add(RefetchReason.RowsWritten);
    this.bridge.settleSoon();
  }

  /** Whether a response has a row that may be a pending creation's, or a field that is written unseen. */
  isContested(response: unknown, { requestedAt, receivedAt }: Arrival): boolean {
    const { table, rules } = this;
    const sentTimes = pendingCreationsIn(this).map(({ sentAt }) => sentAt);
    const firstSentAt = Math.min(...sentTimes.filter((sentAt) => sentAt < receivedAt));
    let isContested = false;
    rules.rebuild(response, (copy) => {
      const row = table.find(copy[table.keyField]);
      if (row?.lists.has(this) || row?.edits?.creation) return copy;
      if (row && isWrittenUnseen(row, copy, requestedAt)) {
        // Once the write has ended, only a new response can say what it did.
        this.bridge.refetch.add(RefetchReason.RowsWritten);
        this.#refetchAfterWritesTo(row);
        isContested = true;
      }
      const firstSeenAt = row?.confirmed === undefined ? receivedAt : row.firstSeenAt;
      const facts = { isListed: true, mayBeDuplicate: firstSeenAt > firstSentAt };
      isContested ||= membershipOf(facts, rules) === "held back";
      return copy;
    });
    return isContested;
  }

  /** Merges the data's copies into their rows, and returns the data as the cache should have it. */
  absorb(data: unknown, arrival: Arrival | undefined): unknown {
    const dataTime = arrival ? arrival.requestedAt : this.#updatedAt;
    const update = new ListUpdate(this, data, {
      arrival,
      dataTime,
      resorted: this.#resorted,
      merge: (row, copy) => this.#merge(row, copy, arrival),
    });
    for (const copy of update.copies.values()) this.#mergedCopies.add(copy);
    for (const [row, wasListed] of update.overruled) this.#overruled.set(row, wasListed);
    this.#resorted.clear();
    if (data !== undefined) {
      if (this.filledAt === undefined || arrival?.isPage) this.filledAt = arrival?.receivedAt ?? 0;
      this.#updatedAt = now();
    }
    if (arrival) {
      for (const [row, time] of this.movedAt) if (time < dataTime) this.movedAt.delete(row);
      // The response may be from before a failed write that the server did carry out.
      if ([...update.listed].some((row) => row.failedAt > dataTime)) this.refetch();
    }
    const copies = update.result === undefined ? new Map() : update.copies;
    this.#setCopies(copies, arrival ? update.listed : []);
    return update.result;
  }

  /** The entry has lost its data. */
  clear(): void {
    const rows = [...this.copies.keys()];
    this.filledAt = undefined;
    this.movedAt.clear();
    this.#overruled.clear();
    this.#setCopies(new Map(), []);
    for (const row of rows) {
      if (row.edits && !row.lists.size) row.confirmed = row.edits.rebase(undefined);
      this.table.review(row, { mayRemember: false });
    }
  }

  #merge(row: Row, copy: Tree, arrival: Arrival | undefined): void {
    const { table, bridge } = this;
    const isWholeLoad = arrival?.requestedAt === bridge.refetch.loadBeganAt && !arrival.isPage;
    if (this.#mergedCopies.has(copy) && !isWholeLoad) return;
    const oldCopy = this.copies.get(row);
    if (arrival === FROM_EARLIER) {
      // Of two entries that were stored, the one that was loaded last knows best.
      table.merge(
        row,
        copy,
        { requestedAt: bridge.query.state.dataUpdatedAt, receivedAt: 0 },
        this,
      );
    } else if (arrival || !oldCopy) table.merge(row, copy, arrival ?? FROM_EARLIER, this);
    // The entry's own `produce` has edited the copy, so only what that changed is news.
    else table.merge(row, patchBetween(oldCopy, copy), arrivingNow(), this);
  }

  #setCopies(copies: Map<Row, Tree>, loadedRows: Iterable<Row>): void {
    const { table, copies: oldCopies } = this;
    this.copies = copies;
    table.outdatedLists.delete(this);
    for (const row of copies.keys()) {
      row.lists.add(this);
      if (row.edits) this.#refetchAfterWritesTo(row);
    }
    for (const row of oldCopies.keys()) {
      if (!copies.has(row) && row.lists.delete(this)) table.review(row);
    }
    for (const row of loadedRows) if (row.setAside || !copies.has(row)) table.review(row);
    for (const { sentAt } of pendingCreationsIn(this)) {
      const mayHaveItsCopy = [...copies.keys()].some(({ firstSeenAt }) => firstSeenAt > sentAt);
      if (mayHaveItsCopy) uncertainQueries.add(this.bridge.query);
    }
    this.#refetchIfOverruled();
    this.redraw();
  }

  #refetchAfterWritesTo({ edits }: Row): void {
    for (const run of edits?.writes.keys() ?? []) {
      if (this.writers.has(run)) continue;
      this.writers.add(run);
      run.on("end", () => {
        this.writers.delete(run);
        this.bridge.writerEnded(run, RefetchReason.RowsWritten);
        queueMicrotask(() => this.#refetchIfOverruled());
      });
    }
  }

  /** Once a row's writes have ended, refetches if a response disagreed about the row's being here. */
  #refetchIfOverruled(): void {
    for (const [row, wasListed] of this.#overruled) {
      if (row.edits) continue;
      this.#overruled.delete(row);
      if (wasListed !== this.copies.has(row)) this.refetch();
    }
  }

  #report(problem: string, cause: unknown): void {
    const { options } = this.rules;
    if (options.isReported) return;
    options.isReported = true;
    const { spec, store } = this.bridge;
    const where = `collection: in the resource ${spec.hash}, the path "${options.path.join(".")}"`;
    queueMicrotask(() =>
      store.report("marea/collection", new Error(`${where} ${problem}.`, { cause })),
    );
  }
}

/** Whether a write has overlapped a load that brings the first known value of its field. */
function isWrittenUnseen(row: Row, copy: Tree, requestedAt: number): boolean {
  const { confirmed } = row;
  if (!confirmed) return confirmed === undefined && row.isWrittenSince(requestedAt);
  return Object.keys(copy).some(
    (field) => !(field in confirmed) && row.isWrittenSince(requestedAt, field),
  );
}
