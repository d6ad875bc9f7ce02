import { PAGE_START, type Run, type Tree, now } from "../../extension.js";
import { type Arrival, FROM_EARLIER, arrivingNow } from "../resource/overlay.js";
import { RefetchReason } from "../resource/pending-refetch.js";
import type { QueryBridge } from "../resource/query-bridge.js";
import type { ConfirmedList } from "./confirmed-list.js";
import { type RowValue, newsIn, patchBetween } from "./fields.js";
import { type BindingOptions, ListRules } from "./list-rules.js";
import { ListUpdate } from "./list-update.js";
import { FEW_ROWS, OptimisticList } from "./optimistic-list.js";
import { reporterFor } from "./report.js";
import type { RowTable } from "./row-table.js";
import type { Row, RowList } from "./row.js";

/** Binds one path of one entry to a collection, and keeps the cached data and the rows in step. */
export class ListBinding implements RowList, ConfirmedList {
  readonly rules: ListRules;
  readonly optimistic: OptimisticList = new OptimisticList(this);
  readonly copies = new Map<Row, Tree>();
  readonly distinctCopies = new Set<Row>();
  readonly movedAt = new Map<Row, number>();
  filledAt?: number;
  /** The actions in flight that have edited rows of this list. */
  readonly writers = new Set<Run>();
  /** The copies that have been merged into their rows already. */
  readonly #mergedCopies = new WeakSet<Tree>();
  /** The rows whose copies are out of date, and those among them that now sort elsewhere. */
  readonly #changed = new Set<Row>();
  readonly #resorted = new Set<Row>();
  /** The data that `copies` and the index describe, unless it has a row twice. */
  #indexedData: unknown;
  /** The rows that were kept in or out against a response, each with whether that had them. */
  readonly #overruled = new Map<Row, boolean>();
  /** The copy that left last. Once the list is empty, it still tells which fields a row has here. */
  #lastRemovedCopy: Tree = {};
  /** The key of the row whose removal has left this entry with no data. */
  #removedKey?: string;
  #updatedAt = 0;
  /** When a response last came. */
  #loadedAt = 0;
  /** Each row's copy as this entry last loaded it. */
  readonly #loadedCopies = new Map<Row, Tree>();

  constructor(
    readonly table: RowTable,
    readonly bridge: QueryBridge,
    options: BindingOptions,
  ) {
    this.rules = new ListRules(
      options,
      bridge.spec,
      reporterFor(bridge, options, `the path "${options.path.join(".")}"`),
    );
    table.lists.add(this);
  }

  onShownChange(row: Row, old: RowValue): void {
    const { rules, optimistic } = this;
    const { shown } = row;
    const hasMoved = rules.moves(old, shown);
    const isHere = row.lists.has(this) || optimistic.hasJoined(row) || (hasMoved && rules.grows);
    if (isHere) this.#refetchAfterWritesTo(row);
    // With no data there may be a placeholder, which can have any row.
    if (!isHere && this.bridge.data !== undefined) return;
    if (hasMoved || rules.compare(old, shown)) optimistic.invalidate();
    else optimistic.invalidateRow(row, old);
    this.table.toNotify.add(this.bridge);
  }

  onConfirmedChange(
    row: Row,
    old: RowValue,
    { mayMove, isPush }: { mayMove: boolean; isPush?: boolean },
  ): void {
    const { rules } = this;
    const isHere = row.lists.has(this);
    const hasData = this.bridge.data !== undefined;
    // A load may have put a new row in this list before its creation was answered.
    const before = old ?? this.copies.get(row);
    const hasMoved = mayMove && rules.moves(before, row.confirmed);
    // A response may be waiting for this row to be known.
    if (!hasData && !old && row.isEditedElsewhere) this.bridge.settleSoon();
    const isBack = row.key === this.#removedKey && row.confirmed;
    if (isBack) this.refetch();
    const isOffered = isPush && hasData && !isHere && (hasMoved || !old) && rules.grows;
    if (isOffered && row.confirmed && this.#cannotPlace(row.confirmed, old)) return this.refetch();
    if (hasMoved && (isHere || !hasData || rules.grows)) this.movedAt.set(row, now());
    else if (!isHere && hasData) return;
    const isResorted = isHere && rules.compare(old, row.confirmed) !== 0;
    if (isResorted) this.#resorted.add(row);
    if (isHere) this.#changed.add(row);
    if (hasData) this.table.outdatedLists.add(this);
    if (!isHere || hasMoved || isResorted) return this.redraw();
    // For a row that is being edited, `onShownChange` says what the screen needs.
    if (!row.edits) this.optimistic.invalidateRow(row, old);
    this.table.toNotify.add(this.bridge);
  }

  /** Another entry may have loaded a new row since this one loaded. For this list, its push is the first news of it. */
  onPushOfKnownRow(row: Row): void {
    if (row.lists.has(this) || row.firstSeenAt <= this.#loadedAt) return;
    this.onConfirmedChange(row, undefined, { mayMove: true, isPush: true });
  }

  /** A response that was asked for during the write may lack the row only because it came too early. */
  onWriteEnded(row: Row, run: Run): void {
    const { rules, bridge } = this;
    // The copy gains the fields that were written.
    if (row.lists.has(this)) this.#changed.add(row);
    if (row.lists.has(this) || row.confirmed === null || !rules.isSequence) return;
    // If the row was never loaded, this page cannot tell which lists the write has moved it to.
    const isUnknown = row.confirmed === undefined && run.outcome!.status === "done";
    const mayHaveMissedIt = bridge.isExpectingData || this.#loadedAt > run.sent!;
    const mayBelong = isUnknown || (mayHaveMissedIt && rules.belongs(row.confirmed));
    if (mayBelong) this.refetch();
  }

  onNestedChange(row: Row): void {
    const isHere = row.lists.has(this) || this.optimistic.hasJoined(row);
    if (isHere || this.bridge.data === undefined) this.redraw();
  }

  onRowDropped(row: Row): void {
    this.movedAt.delete(row);
    this.#overruled.delete(row);
    this.#loadedCopies.delete(row);
  }

  redraw(): void {
    this.optimistic.invalidate();
    this.table.toNotify.add(this.bridge);
  }

  refetch(): void {
    this.bridge.refetch.add(RefetchReason.RowsWritten);
    this.bridge.settleSoon();
  }

  refetchAfter(run: Run): void {
    if (this.writers.has(run)) return;
    this.writers.add(run);
    run.on("end", () => {
      this.writers.delete(run);
      this.bridge.writerEnded(run, RefetchReason.RowsWritten);
      queueMicrotask(() => this.#refetchIfOverruled());
    });
  }

  /** Whether a first response, or a new page, cannot be shown with the writes in flight on top. */
  isContested(response: unknown, { requestedAt }: Arrival): boolean {
    const { table, rules } = this;
    const listed = new Set<Row>();
    const contested: Row[] = [];
    const replace = (copy: Tree): Tree => {
      const row = table.find(copy[table.keyField]);
      if (!row) return copy;
      listed.add(row);
      const isNewHere = !row.lists.has(this) && !row.edits?.creation;
      if (isNewHere && isWrittenUnseen(row, copy, requestedAt)) contested.push(row);
      return copy;
    };
    rules.rebuild(response, { replace });
    // An edit may be moving a row here that another list is about to load.
    const mayJoin = rules.hasWhere && rules.grows ? table.unloadedRows : [];
    for (const row of mayJoin) {
      if (!listed.has(row) && (row.edits || row.isWrittenSince(requestedAt))) contested.push(row);
    }
    for (const row of contested) this.#refetchAfterWritesTo(row);
    // Once the write has ended, only a new response can say what it did.
    if (contested.length) this.bridge.refetch.add(RefetchReason.RowsWritten);
    return contested.length > 0;
  }

  /** Merges the data's copies into their rows, and returns the data as the cache should have it. */
  absorb(data: unknown, arrival: Arrival | undefined): unknown {
    const dataTime = arrival ? arrival.requestedAt : this.#updatedAt;
    const changed = new Set([...this.#changed, ...this.movedAt.keys()]);
    const only = arrival ? undefined : this.copiesToVisit(data, changed);
    const staysInPlace = only !== undefined && !this.movedAt.size && !this.#resorted.size;
    const update = new ListUpdate(this, data, {
      arrival,
      dataTime,
      resorted: this.#resorted,
      only,
      merge: (row, copy) => this.#merge(row, copy, arrival),
    });
    for (const copy of update.copies.values()) this.#mergedCopies.add(copy);
    for (const [row, wasListed] of update.overruled) this.#overruled.set(row, wasListed);
    this.#resorted.clear();
    this.#changed.clear();
    if (data !== undefined) {
      if (this.filledAt === undefined || arrival?.isPage) this.filledAt = arrival?.receivedAt ?? 0;
      this.#updatedAt = now();
      const [onlyRow] = update.listed;
      this.#removedKey = update.result === undefined ? onlyRow?.key : undefined;
    }
    if (arrival) {
      this.#loadedAt = arrival.receivedAt;
      for (const row of update.listed) if (row.failedAt) this.#checkFailure(row, dataTime);
    }
    // A move matters only for as long as older data may still come.
    const keepsAfter = this.bridge.isExpectingData ? (arrival?.requestedAt ?? 0) : Infinity;
    for (const [row, time] of this.movedAt) if (time < keepsAfter) this.movedAt.delete(row);
    const copies = update.result === undefined ? new Map() : update.copies;
    const visited = only ? [...changed, ...update.withoutRoom] : [...this.copies.keys()];
    this.#setCopies(copies, visited, arrival ? update.listed : []);
    this.#indexedData = update.hasRepeats ? undefined : update.result;
    if (!only) this.rules.index.fill(this.rules.pagesOf(update.result));
    if (staysInPlace) this.optimistic.onCopiesUpdated(data, update.result);
    else this.redraw();
    return update.result;
  }

  copiesToVisit(data: unknown, rows: ReadonlySet<Row>): Tree[] | undefined {
    const isIndexed = data !== undefined && data === this.#indexedData && this.rules.isSequence;
    // Looking a row up costs more than passing it, so many rows are better found in one pass.
    const isFew = rows.size <= FEW_ROWS + this.copies.size / FEW_ROWS;
    if (!isIndexed || !isFew || this.table.tempRows.size) return undefined;
    const copies: Tree[] = [];
    for (const row of rows) if (row.lists.has(this)) copies.push(this.copies.get(row)!);
    return copies;
  }

  /** The entry has lost its data. */
  clear(): void {
    const rows = [...this.copies.keys()];
    this.filledAt = undefined;
    this.movedAt.clear();
    this.#overruled.clear();
    this.#changed.clear();
    this.#indexedData = undefined;
    this.rules.index.fill([]);
    this.#setCopies(new Map(), rows, []);
    this.#lastRemovedCopy = {};
    this.#removedKey = undefined;
    this.redraw();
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
    const loadedCopy = this.#loadedCopies.get(row);
    if (arrival === FROM_EARLIER && loadedCopy) {
      // The entry was read from storage again, so what differs is what another tab has saved since.
      const justBeforeThisPage = { requestedAt: PAGE_START - 1, receivedAt: 0 };
      table.merge(row, patchBetween(loadedCopy, copy), justBeforeThisPage, this);
    } else if (arrival === FROM_EARLIER) {
      // Of two entries that were stored, the one that was loaded last knows best.
      const requestedAt = Math.min(bridge.query.state.dataUpdatedAt, PAGE_START - 1);
      // A row that an earlier read of the storage lacked is one that another tab has only just stored.
      const seenAt = this.filledAt === undefined ? 0 : now();
      table.merge(row, copy, { requestedAt, receivedAt: 0, seenAt }, this);
    } else if (arrival) {
      table.merge(row, newsIn(copy, loadedCopy, row.confirmed), arrival, this);
    } else if (!oldCopy) table.merge(row, copy, FROM_EARLIER, this);
    // The entry's own `produce` has edited the copy, so only what that changed is news.
    else table.merge(row, patchBetween(oldCopy, copy), arrivingNow(), this);
    if (arrival) this.#loadedCopies.set(row, copy);
  }

  /** The server may have carried out a write that failed here. Only a load that overlapped no write can tell. */
  #checkFailure(row: Row, requestedAt: number): void {
    if (row.failedAt > requestedAt || row.isWrittenSince(requestedAt)) this.refetch();
    else row.failedAt = 0;
  }

  /** Whether only the server can say how a pushed row looks in this list, or whether it is on this page of it. */
  #cannotPlace(pushed: Tree, old: RowValue): boolean {
    const { rules } = this;
    const pages = rules.pagesOf(this.bridge.data);
    const [first = this.#lastRemovedCopy] = this.copies.values();
    const allHave = (field: string): boolean =>
      [...this.copies.values()].every((copy) => field in copy);
    if (Object.keys(first).some((field) => !(field in pushed) && allHave(field))) return true;
    if (old || !rules.options.grows || !rules.belongs(pushed)) return false;
    return rules.compare(pushed, pages.at(-1)?.at(-1)) >= 0;
  }

  /** Takes the copies that a pass has made. Of the `visited` rows, those without one have left. */
  #setCopies(copies: Map<Row, Tree>, visited: Row[], loadedRows: Iterable<Row>): void {
    const { table } = this;
    table.outdatedLists.delete(this);
    for (const [row, copy] of copies) {
      this.copies.set(row, copy);
      row.lists.add(this);
      if (copy === row.confirmed) this.distinctCopies.delete(row);
      else this.distinctCopies.add(row);
      if (row.edits) this.#refetchAfterWritesTo(row);
    }
    for (const row of visited) {
      if (copies.has(row)) continue;
      this.#lastRemovedCopy = this.copies.get(row) ?? this.#lastRemovedCopy;
      this.copies.delete(row);
      this.distinctCopies.delete(row);
      if (!row.lists.delete(this)) continue;
      this.bridge.onRowLeft();
      table.review(row);
    }
    for (const row of loadedRows) if (row.setAside || !copies.has(row)) table.review(row);
    this.#refetchIfOverruled();
  }

  #refetchAfterWritesTo({ edits }: Row): void {
    for (const run of edits?.writes.keys() ?? []) this.refetchAfter(run);
  }

  /** Once a row's writes have ended, refetches if a response disagreed about the row's being here. */
  #refetchIfOverruled(): void {
    for (const [row, wasListed] of this.#overruled) {
      if (row.edits) continue;
      this.#overruled.delete(row);
      if (wasListed !== this.copies.has(row)) this.refetch();
    }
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
