import {
  type LocatedMark,
  type Notifiable,
  type Path,
  type Run,
  type Snapshot,
  type Source,
  type Tree,
  currentKey,
  ensure,
  equal,
  failBroken,
  idHooks,
  listMarks,
  outside,
} from "../../extension.js";
import { type Arrival, arrivingNow } from "../resource/overlay.js";
import type { RowValue } from "./fields.js";
import { PendingCreations } from "./pending-creations.js";
import { type RowListener, RowTimeline } from "./row-timeline.js";
import {
  NO_DUPLICATE,
  Row,
  type RowEdits,
  type RowHolder,
  type RowList,
  type RowWatcher,
} from "./row.js";
import { SourcesByKey } from "./sources.js";

/** How many rows are remembered that were written or pushed, and that no list has. */
const MAX_UNLISTED = 1000;

/** Keeps the rows that these rows nest in step with their own collections. `NestedRows` implements it. */
export interface Nesting {
  /** The rows that nest a row which is being edited. */
  readonly edited: ReadonlyMap<Row, unknown>;
  absorb(row: Row, copy: Tree, arrival: Arrival): Tree;
  present(row: Row): RowValue;
  invalidate(row: Row): void;
  addMarks(row: Row, path: Path, located: LocatedMark[], value?: Tree): void;
  snapshotOf(row: Row): Snapshot;
}

interface ChangeSource {
  /** Set for a row that was created or pushed. */
  readonly isNew: boolean;
  readonly isPush?: boolean;
  readonly loadedBy?: RowHolder;
}

/** The rows of one collection, and the lists that show them. */
export class RowTable implements RowListener {
  readonly kind = "collection";
  readonly rows = new Map<string, Row>();
  /** The rows whose key is a temporary id. They are not in `rows`. */
  readonly tempRows = new Map<string, Row>();
  /** The rows that actions are editing. */
  readonly edited = new Set<Row>();
  readonly lists = new Set<RowList>();
  readonly watchers = new Set<RowWatcher>();
  /** The lists and totals whose cached data is behind the rows. */
  readonly outdatedLists = new Set<Pick<RowList, "bridge">>();
  /** What the next `flush` has to notify. */
  readonly toNotify = new Set<Notifiable>();
  readonly creations: PendingCreations = new PendingCreations(this);
  /** Set if a table of `marea/sync` says that these rows nest others. */
  nesting?: Nesting;
  /** Hears of each loaded or pushed copy before it is merged, and so before any field is set aside. */
  onCopy?: (row: Row, copy: Tree, arrival: Arrival) => void;
  /** Hears of each action that starts to edit a row. */
  onWrite?: (run: Run, edits: RowEdits) => void;
  /** What the user has entered for a creation. The server's copy of the new row is recognised by it. */
  inputOf = (run: Run): unknown => run.payload;
  readonly #unlisted = new Set<Row>();
  readonly #sources = new SourcesByKey();
  readonly #observers: ((row: Row) => void)[] = [];
  #isUpdatingCache = false;
  #isFlushDue = false;

  constructor(
    readonly keyField: string,
    readonly versionField: string | undefined,
  ) {}

  find(id: unknown): Row | undefined {
    const { rows, tempRows } = this;
    if (!tempRows.size) return rows.get(keyOf(id));
    const key = String(currentKey(tempRows, id));
    return tempRows.get(key) ?? rows.get(key);
  }

  has(row: Row): boolean {
    return this.rows.get(row.key) === row || this.tempRows.get(row.key) === row;
  }

  /** The row as views get it: with its edits, and with those of the rows inside it. */
  present(row: Row): RowValue {
    return this.nesting ? this.nesting.present(row) : row.shown;
  }

  /** Adds the marks of a row that stands at `path`, and of the rows inside it. */
  addMarks(row: Row, path: Path, located: LocatedMark[], value?: Tree): void {
    // The timeline's model is `{ row }`, so the row's marks are under its only key.
    const marks = row.edits?.timeline.state.marks.below[0];
    if (marks) listMarks(marks, path, located);
    this.nesting?.addMarks(row, path, located, value);
  }

  /** Calls `observer` with each row that is known, and then whenever one changes or is forgotten. */
  observe(observer: (row: Row) => void): void {
    this.#observers.push(observer);
    for (const row of [...this.rows.values(), ...this.tempRows.values()]) observer(row);
  }

  /** The rows that an action from another page has edited, or is editing, and that this page has never loaded. */
  get unloadedRows(): Row[] {
    const rows = [...this.edited, ...this.#unlisted];
    return rows.filter((row) => row.isEditedElsewhere && row.shown === undefined);
  }

  /** Finds a row, or adds one of which nothing is known yet. */
  open(id: unknown): Row {
    const existing = this.find(id);
    if (existing) return existing;
    const row = new Row(keyOf(id), this);
    const isTemporary = outside(() => idHooks?.holdsTempId(id));
    (isTemporary ? this.tempRows : this.rows).set(row.key, row);
    return row;
  }

  editsOf(id: unknown): RowEdits {
    const row = this.open(id);
    this.edited.add(row);
    row.edits ??= new RowTimeline(row, this);
    return row.edits;
  }

  /** What a view of one row listens to. The table keeps it only while a view is subscribed. */
  sourceOf(key: string): Source {
    return this.#sources.sourceOf(key);
  }

  /** Merges in a copy that the list `loadedBy` has loaded, or with no list one that was pushed. */
  merge(row: Row, copy: Tree, arrival: Arrival, loadedBy?: RowHolder): void {
    const old = row.confirmed;
    const isFirstListed = !!loadedBy && !!row.writtenAt && !row.lists.size;
    this.onCopy?.(row, copy, arrival);
    if (this.nesting) copy = this.nesting.absorb(row, copy, arrival);
    const hasChanged = row.merge(copy, arrival);
    if (hasChanged && !old) this.creations.onNewRow(row);
    if (hasChanged)
      this.#tellLists(row, old, { isNew: !loadedBy, isPush: arrival.isPush, loadedBy });
    // This waits a microtask, so that all lists that are restored together have their data.
    if (isFirstListed) queueMicrotask(() => this.#moveFromOlderCopy(row, copy));
  }

  /** Takes a push: some fields, or `null` for a row that is gone. */
  receive(row: Row, fields: RowValue): void {
    const old = row.confirmed;
    row.writtenAt ??= new Map();
    if (fields) {
      // Only the server knows whether the row is back.
      if (row.mayBeLatePush(fields)) for (const list of this.lists) list.refetch();
      // Only a load can tell which of two opaque versions is the newer.
      if (row.compareVersionOf(fields) === "different")
        for (const list of row.lists) list.refetch();
      this.merge(row, fields, { ...arrivingNow(), isPush: true });
      if (old) for (const list of this.lists) list.onPushOfKnownRow(row);
    } else {
      const isOwnRemoval = !!old && !!row.edits?.possibleValues.includes(null);
      row.edits?.rebase(null);
      this.onConfirm(row, null, { isCreation: false });
      // The removal's answer will find the row gone already, so the totals count the removal now.
      if (isOwnRemoval) this.onSave(row, old);
    }
    for (const watcher of this.watchers) watcher.onPush(row, old);
    this.review(row);
    this.#flushSoon();
  }

  /** For a field that is not the server's word, but follows other rows. */
  setConfirmedField(row: Row, field: string, value: unknown): void {
    const old = row.confirmed;
    row.confirmed = row.edits ? row.edits.rebase({ [field]: value }) : { ...old, [field]: value };
    this.#tellLists(row, old, { isNew: false });
  }

  onNestedChange(row: Row): void {
    for (const list of this.lists) list.onNestedChange(row);
    this.#notifyViewsOf(row);
  }

  onSave(row: Row, old: RowValue): void {
    for (const watcher of this.watchers) watcher.onSave(row, old);
  }

  onConfirm(row: Row, value: RowValue, { isCreation }: { isCreation: boolean }): void {
    const old = isCreation ? undefined : row.confirmed;
    if (value === null) row.markRemoved();
    else row.confirmed = value;
    // The lists have never had this row, so they treat the answer like a push of an unknown row.
    const isPush = !isCreation && old === undefined;
    this.#tellLists(row, old, { isNew: isCreation || isPush, isPush });
  }

  onShownChange(row: Row, old: RowValue): void {
    // An edit of a creation's copy decides which of the two shows.
    if (this.creations.heldBack().length) this.redraw();
    for (const list of this.lists) list.onShownChange(row, old);
    for (const watcher of this.watchers) watcher.onEdit(row);
    this.#notifyViewsOf(row);
  }

  /** Moves a row to its real key. A load may have brought the row under that key already. */
  onIdentify(row: Row): void {
    const key = String(currentKey(this.tempRows, row.key));
    if (key === row.key) return;
    this.tempRows.delete(key);
    this.#notifyViewsOf(row);
    row.key = key;
    const realRow = ensure(this.rows, key, () => row);
    // This row now has its real id, so stop hiding it as a possible duplicate of another creation.
    const sentAt = row.edits?.creation?.run.sent;
    if (realRow !== row && realRow.isFromBefore(sentAt)) realRow.reset();
    realRow.firstSeenAt = NO_DUPLICATE;
    this.creations.onChange();
    const { edits } = row;
    if (realRow !== row && edits) {
      row.edits = undefined;
      this.edited.delete(row);
      this.#notifyViewsOf(row);
      edits.row = realRow;
      // If the user has edited the real row, those edits are newer than the creation, and stay.
      realRow.edits ??= edits;
      this.edited.add(realRow);
      const hasNewBase = realRow.edits === edits && realRow.confirmed !== undefined;
      if (hasNewBase) realRow.confirmed = edits.rebase(realRow.confirmed);
    }
    this.onShownChange(realRow, undefined);
    this.redraw();
  }

  onWriteStart(run: Run, edits: RowEdits): void {
    edits.row.isEditedElsewhere ||= run.restored;
    this.onWrite?.(run, edits);
    run.on("send", () => {
      const mayShowTwice = edits.creation?.run === run && this.creations.add(edits);
      if (!mayShowTwice) return;
      this.redraw();
      this.#flushSoon();
    });
    run.on("end", () => {
      if (!edits.creation) this.creations.delete(edits);
      if (!run.sent) return;
      for (const list of this.lists) list.onWriteEnded(edits.row, run);
      for (const watcher of this.watchers) watcher.onWriteEnded(edits.row);
    });
  }

  onEditsEnded(row: Row): void {
    row.edits = undefined;
    this.edited.delete(row);
    this.#notifyViewsOf(row);
    this.review(row);
  }

  /** For when a creation has been identified or has ended, and so holds back other rows no longer. */
  redraw(): void {
    for (const list of this.lists) list.redraw();
  }

  /** For a row that no action edits: refetches if a value that was set aside differs, and drops it if no list has it. */
  review(row: Row, { mayRemember = true } = {}): void {
    if (row.edits) return;
    const { setAside = [], lists, confirmed } = row;
    row.setAside = undefined;
    const differs = [...setAside].some(
      ([field, value]) => confirmed && !equal(confirmed[field], value),
    );
    if (differs) for (const list of lists) list.refetch();
    this.#unlisted.delete(row);
    if (lists.size) return;

    // A load that is under way may bring an older copy, and a row that joins a list is not in it yet.
    if (mayRemember && (row.writtenAt || this.outdatedLists.size)) this.#unlisted.add(row);
    else this.#drop(row);
    const [oldest] = this.#unlisted;
    if (this.#unlisted.size > MAX_UNLISTED) this.review(oldest!, { mayRemember: false });
  }

  /** An entry has lost its data, or given up its first load. With the last entry all rows go, as at signing out. */
  onListCleared(): void {
    const isInUse = [...this.lists].some(
      ({ bridge }) => bridge.data !== undefined || bridge.isLoading,
    );
    if (!isInUse) for (const row of this.#unlisted) this.review(row, { mayRemember: false });
    this.flush();
  }

  /** Writes the confirmed changes of rows into the cached data of their lists. */
  updateCache(): void {
    if (this.#isUpdatingCache || !this.outdatedLists.size) return;
    this.#isUpdatingCache = true;
    try {
      outside(() => this.outdatedLists.forEach(({ bridge }) => bridge.syncWithRows()));
    } finally {
      this.#isUpdatingCache = false;
    }
  }

  flush(): void {
    failBroken();
    // This also notes which creations have a copy, before the cache is stored with that.
    this.creations.heldBack();
    this.updateCache();
    for (const source of this.toNotify) {
      this.toNotify.delete(source);
      outside(() => source.notify());
    }
  }

  /** A burst of pushes changes each list once. Whoever reads an entry before then gets it up to date. */
  #flushSoon(): void {
    if (this.#isFlushDue) return;
    this.#isFlushDue = true;
    queueMicrotask(() => {
      this.#isFlushDue = false;
      this.flush();
    });
  }

  /**
   * Say a push closes a row before any list has it, and the open list then loads an older copy.
   * Comparing the two shows that the row has moved, so the closed list is told to take it.
   */
  #moveFromOlderCopy(row: Row, copy: Tree): void {
    if (!row.confirmed || this.rows.get(row.key) !== row) return;
    const earlier = { ...row.confirmed, ...copy };
    for (const list of this.lists) {
      if (!row.lists.has(list)) list.onConfirmedChange(row, earlier, { mayMove: true });
    }
    this.flush();
  }

  #drop(row: Row): void {
    for (const rows of [this.rows, this.tempRows]) {
      if (rows.get(row.key) === row) rows.delete(row.key);
    }
    for (const list of this.lists) list.onRowDropped(row);
    this.#notifyViewsOf(row);
  }

  #tellLists(row: Row, old: RowValue, { isNew, isPush, loadedBy }: ChangeSource): void {
    // A row that is merely loaded for the first time joins no other list.
    const mayMove = isNew || old !== undefined || row.confirmed === null;
    for (const list of this.lists) {
      const mayCare = mayMove || list.bridge.data === undefined;
      if (list !== loadedBy && mayCare) list.onConfirmedChange(row, old, { mayMove, isPush });
    }
    this.#notifyViewsOf(row);
  }

  #notifyViewsOf(row: Row): void {
    this.nesting?.invalidate(row);
    for (const observer of this.#observers) observer(row);
    const notifier = this.#sources.notifierOf(row.key);
    if (notifier) this.toNotify.add(notifier);
  }
}

/** `1` and `"1"` are one key, and so are a temporary id and its real one. */
export const keyOf = (id: unknown): string => String(idHooks?.translateKey(id) ?? id);
