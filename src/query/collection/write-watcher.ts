import { type Run, now } from "../../extension.js";
import { overlaps } from "../overlap/verdict.js";
import { RefetchReason } from "../resource/pending-refetch.js";
import type { QueryBridge } from "../resource/query-bridge.js";
import type { RowValue } from "./fields.js";
import type { RowTable } from "./row-table.js";
import type { Row, RowWatcher } from "./row.js";

/** Pushes make an entry load at most this often. */
const PUSH_REFETCH_MS = 1000;

/** Whether the entry may be another when a row changes from `old` to `value`. */
export type ChangeTest = (row: Row, old: RowValue, value: RowValue) => boolean;

/**
 * Refetches an entry that depends on rows which it does not have: a numbered page, a count or a
 * total. It loads again when the writes that concern it have ended, and after pushes.
 */
export class WriteWatcher implements RowWatcher {
  /** The actions in flight whose edits concern the entry. */
  readonly writers = new Set<Run>();
  #lastWriteEndedAt = 0;
  #pushTimer?: ReturnType<typeof setTimeout>;
  #isPushWaiting = false;

  constructor(
    readonly table: RowTable,
    readonly bridge: QueryBridge,
    private readonly isConcerned: ChangeTest,
  ) {
    table.watchers.add(this);
    this.#watchEditedRows();
  }

  onEdit(row: Row): void {
    this.#watch(row);
  }

  onSave(_row: Row, _old: RowValue): void {}

  onPush(row: Row, old: RowValue): void {
    const mayBeNew = old === undefined || row.firstSeenAt > this.bridge.arrivedAt;
    if (mayBeNew || this.isConcerned(row, old, row.confirmed)) this.#refetchForPush();
  }

  /** Another page's write may show nothing here, as when its row was never loaded, and so may have changed anything. */
  onWriteEnded(row: Row): void {
    if (!row.isEditedElsewhere) return;
    this.#lastWriteEndedAt = now();
    this.refetch();
  }

  /** Whether a write was on its way during a load. If so, the entry is refetched after the write. */
  isOverlapped(requestedAt: number): boolean {
    this.#watchEditedRows();
    const isOverlapped =
      this.#lastWriteEndedAt > requestedAt ||
      [...this.writers].some(({ sent }) => overlaps({ sent }, requestedAt));
    if (isOverlapped) this.bridge.refetch.add(RefetchReason.RowsWritten);
    return isOverlapped;
  }

  close(): void {
    clearTimeout(this.#pushTimer);
    this.table.watchers.delete(this);
  }

  protected refetch(): void {
    this.bridge.refetch.add(RefetchReason.RowsWritten);
    this.bridge.settleSoon();
  }

  #watchEditedRows(): void {
    for (const row of this.table.edited) this.#watch(row);
  }

  #watch(row: Row): void {
    const { edits } = row;
    if (!edits) return;
    const isUnknown = edits.before === undefined && !edits.creation;
    if (!isUnknown && !this.isConcerned(row, edits.before, edits.shown)) return;
    for (const run of edits.writes.keys()) {
      if (this.writers.has(run) || run.outcome) continue;
      this.writers.add(run);
      run.on("end", () => this.#onWriterEnded(run));
    }
  }

  #onWriterEnded(run: Run): void {
    this.writers.delete(run);
    if (!this.table.watchers.has(this)) return;
    if (!run.sent) return this.bridge.settleSoon();
    this.#lastWriteEndedAt = now();
    this.refetch();
  }

  /** The first push refetches at once. Those of the next second share one more refetch. */
  #refetchForPush(): void {
    this.#isPushWaiting = this.#pushTimer !== undefined;
    if (this.#isPushWaiting) return;
    this.refetch();
    this.#pushTimer = setTimeout(() => {
      this.#pushTimer = undefined;
      if (this.#isPushWaiting) this.#refetchForPush();
    }, PUSH_REFETCH_MS);
  }
}
