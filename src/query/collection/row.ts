import {
  type MutationTarget,
  PAGE_START,
  type Run,
  type Tree,
  equal,
  now,
  tellInspector,
} from "../../extension.js";
import { type DataEdit, isIdempotent, tryEdit } from "../overlap/try-edit.js";
import { Verdict, type Write, isContested, judge, overlaps } from "../overlap/verdict.js";
import type { Arrival } from "../resource/overlay.js";
import type { QueryBridge } from "../resource/query-bridge.js";
import { type RowValue, changedFields, pickFields, withFields } from "./fields.js";
import { type VersionOrder, compareVersions } from "./versions.js";

/** Among the fields of a write, this stands for adding or removing the whole row. */
export const WHOLE_ROW = "";

/** The `firstSeenAt` of a row that is known not to be the copy of a pending creation. */
export const NO_DUPLICATE = -Infinity;

/** A field may be named `constructor`. An object made from this has none, and is smaller than one made from `null`. */
const NO_FIELDS: object = /* @__PURE__ */ Object.create(null);

export interface RowWrite extends Write {
  readonly run: Run;
  readonly fields: Set<string>;
  /** The action's edits that found no row to edit, since it was not loaded. */
  unapplied?: Set<DataEdit>;
}

/** The actions that are editing one row. `RowTimeline` implements it. */
export interface RowEdits extends MutationTarget {
  row: Row;
  /** The writes of the actions in flight. */
  readonly writes: Map<Run, RowWrite>;
  /** The action in flight that adds the row, and the fields that it added. */
  creation?: { readonly run: Run; readonly row: Tree };
  /** The row with all the edits on top. */
  readonly shown: RowValue;
  /** The row before these actions. It is `undefined` for a row that they create. */
  readonly before: RowValue;
  /** Each value that the server may have had while these actions were on their way. */
  readonly possibleValues: RowValue[];
  /** The row as an action in flight leaves it, with no later action on top. */
  valueAfter(run: Run): RowValue;
  /** Whether an action in flight and a later one that has finished both write this field. */
  isWrittenOutOfOrder(field: string): boolean;
  /** Puts new fields beneath the edits, or replaces the row with nothing. Returns the confirmed value. */
  rebase(fields: RowValue): RowValue;
}

/** What keeps a row known, and can load it again: an entry's list, or the row that nests it. */
export interface RowHolder {
  refetch(): void;
  /** Loads again once this action, and all others that it waits for, have ended. */
  refetchAfter(run: Run): void;
}

/** A part of an entry that shows rows: a list, or a single row. `ListBinding` implements it. */
export interface RowList extends RowHolder {
  readonly bridge: QueryBridge;
  onShownChange(row: Row, old: RowValue): void;
  /** `mayMove` is false for a row that another list has merely loaded for the first time. */
  onConfirmedChange(row: Row, old: RowValue, options: { mayMove: boolean; isPush?: boolean }): void;
  onPushOfKnownRow(row: Row): void;
  /** An action that has sent a write to the row has ended. */
  onWriteEnded(row: Row, run: Run): void;
  /** The table has forgotten the row. */
  onRowDropped(row: Row): void;
  /** A row inside this one has changed. */
  onNestedChange(row: Row): void;
  redraw(): void;
}

/** Follows all of a collection's rows for one entry, whether or not the entry has them. */
export interface RowWatcher {
  /** The edits on top of the row have changed. */
  onEdit(row: Row): void;
  /** The server has saved this page's edit of a row that was `old`. That is `null` for a new row. */
  onSave(row: Row, old: RowValue): void;
  /** A push has come for a row that was `old`. */
  onPush(row: Row, old: RowValue): void;
  /** An action that has sent a write to the row has ended. */
  onWriteEnded(row: Row): void;
}

/** The names of a collection's special fields. */
export interface RowShape {
  readonly keyField: string;
  readonly versionField: string | undefined;
}

/** All that is known of one row, and since when. */
export class Row {
  confirmed: RowValue;
  /** When a load or a push first brought the row. It is 0 for a row that an earlier page has stored. */
  firstSeenAt = NO_DUPLICATE;
  firstCopy?: Tree;
  /** When data last came that may already include the writes in flight. */
  uncertainAt = 0;
  /** Set once an action that was dispatched on another page has edited the row. */
  isEditedElsewhere = false;
  /** Set while actions edit the row. */
  edits?: RowEdits;
  /** The lists that have the row in their confirmed data. */
  readonly lists = new Set<RowHolder>();
  /** When the last write to each field ended. */
  writtenAt?: Map<string, number>;
  /** The writes that were saved while the row was not loaded. A load that overlapped them may lack them. */
  savedUnloaded?: RowWrite[];
  /** When a write last failed. The server may have carried it out all the same. */
  failedAt = 0;
  /** The values that were set aside during a write. If they differ in the end, the lists refetch. */
  setAside?: Map<string, unknown>;
  /** When a load or a push last brought a new value. */
  receivedAt = 0;
  /** The version that the row had when it was removed. */
  #removedVersion?: unknown;
  /** Whether the version is from storage. The server may have been restored from a backup since. */
  #hasStoredVersion = false;
  /** For each field, when the load that brought its value was asked for. */
  #loadedAt: Record<string, number> = Object.create(NO_FIELDS);

  constructor(
    public key: string,
    private readonly shape: RowShape,
  ) {}

  /** The confirmed value with the edits on top. */
  get shown(): RowValue {
    return this.edits ? this.edits.shown : this.confirmed;
  }

  /** Whether a write to the field, or with no field to the row, overlapped a load. */
  isWrittenSince(requestedAt: number, field?: string, except?: Run): boolean {
    if (this.#lastWriteEndedAt(field) > requestedAt) return true;
    if (!this.edits) return false;
    return isContested(
      this.edits.writes.values(),
      requestedAt,
      ({ run, fields }) => run !== except && (field === undefined || fields.has(field)),
    );
  }

  /** Whether a load's value of a known field has to be set aside. */
  isBeingWritten(requestedAt: number, field: string, answeredRun?: Run): boolean {
    return (
      this.isWrittenSince(requestedAt, field, answeredRun) ||
      (!answeredRun && !!this.edits?.isWrittenOutOfOrder(field))
    );
  }

  /**
   * Names the fields of a copy that are news: not older than what is known, and not being written.
   * `answeredRun` is given if the copy is the server's answer to that action's own write.
   */
  acceptFields(copy: Tree, arrival: Arrival, answeredRun?: Run): string[] {
    const { requestedAt, receivedAt } = arrival;
    const guess = answeredRun && (this.shown ?? this.confirmed ?? this.edits?.creation?.row);
    const known = guess ?? this.confirmed ?? {};
    const order = this.#orderOf(copy, arrival);
    const accepted: string[] = [];
    for (const field of Object.keys(copy)) {
      const isKnown = Object.hasOwn(known, field);
      const beganEarlier = requestedAt < (this.#loadedAt[field] ?? 0);
      const isOlder = order === "older" || (order !== "newer" && beganEarlier);
      // A key of `1` stays `1`, even if the server answers with `"1"`.
      if (isKnown && (isOlder || field === this.shape.keyField)) continue;
      const isBeingWritten = this.isBeingWritten(requestedAt, field, answeredRun);
      // A single field never waits. Its entry has waited, if there was nothing else to show.
      const hasWaited = true;
      const verdict = judge(isBeingWritten, isKnown, hasWaited);
      if (verdict === Verdict.SetAside) {
        this.#putAside(field, copy[field]);
        tellInspector({ type: "field", key: this.key, field });
        continue;
      }
      if (verdict === Verdict.TakeInDoubt) this.#markUncertain(receivedAt);
      this.#loadedAt[field] = requestedAt;
      if (field === this.shape.versionField) this.#hasStoredVersion = isFromStorage(arrival);
      const isNews = answeredRun || !isKnown || !equal(known[field], copy[field]);
      if (isNews) accepted.push(field);
    }
    return accepted;
  }

  /** Whether a field's value is from a load or a push that was asked for after a time. */
  isLoadedSince(time = Infinity, field: string): boolean {
    return this.receivedAt > time && this.#loadedAt[field]! > time;
  }

  /** How the confirmed value of a field has come. */
  arrivalOf(field: string): Arrival {
    return { requestedAt: this.#loadedAt[field] ?? now(), receivedAt: now() };
  }

  /** Merges in a copy that was loaded or pushed. Returns whether the confirmed value has changed. */
  merge(copy: Tree, arrival: Arrival): boolean {
    const { confirmed, edits } = this;
    const isFromBeforeRemoval =
      confirmed === null && arrival.requestedAt < this.#loadedAt[WHOLE_ROW]!;
    if (isFromBeforeRemoval || (arrival.isPush && this.mayBeLatePush(copy))) return false;
    if (!confirmed) {
      // This is the page's own creation, whose answer is yet to come.
      if (edits?.creation) return false;
      this.firstSeenAt = arrival.seenAt ?? arrival.receivedAt;
      this.firstCopy = copy;
      const mayIncludeWrites = confirmed === undefined && this.isWrittenSince(arrival.requestedAt);
      if (mayIncludeWrites) this.#markUncertain(arrival.receivedAt);
      copy = this.#applySaved(copy, arrival);
    }
    const fields = this.acceptFields(copy, arrival);
    if (confirmed && !fields.length) return false;
    this.receivedAt = Math.max(this.receivedAt, arrival.receivedAt);
    if (edits) this.confirmed = edits.rebase(pickFields(copy, fields));
    else this.confirmed = confirmed ? withFields(confirmed, pickFields(copy, fields)) : copy;
    return true;
  }

  /** Returns a copy with the confirmed values in the fields that it has, and in those written on this page. */
  updateCopy(copy: Tree): Tree {
    const { confirmed, writtenAt } = this;
    if (!confirmed || copy === confirmed) return copy;
    const allFields = Object.keys(confirmed);
    const fields = allFields.filter((field) => field in copy || writtenAt?.has(field));
    const isUpToDate =
      fields.length === Object.keys(copy).length &&
      fields.every((field) => equal(copy[field], confirmed[field]));
    if (isUpToDate) return copy;
    return fields.length === allFields.length ? confirmed : pickFields(confirmed, fields);
  }

  /** No load that began before now brings the row back. */
  markRemoved(): void {
    this.#removedVersion = this.#versionOf(this.confirmed) ?? this.#removedVersion;
    this.confirmed = null;
    this.#loadedAt[WHOLE_ROW] = now();
  }

  /**
   * Whether a push of a removed row may be of a save from before the removal. After this page's own
   * saves any version may be, since a handler need not confirm them.
   */
  mayBeLatePush(copy: Tree): boolean {
    const version = this.#versionOf(copy);
    if (this.confirmed !== null || version === undefined) return false;
    const wasSavedHere = [...(this.writtenAt?.keys() ?? [])].some((field) => field !== WHOLE_ROW);
    const order = compareVersions(version, this.#removedVersion);
    return wasSavedHere || (order !== "newer" && order !== "unknown");
  }

  /** How a copy's version stands to the confirmed one. */
  compareVersionOf(copy: Tree): VersionOrder {
    return compareVersions(this.#versionOf(copy), this.#versionOf(this.confirmed));
  }

  /** Whether all that is known of the row is older than a request that this page has sent. */
  isFromBefore(sentAt = 0): boolean {
    const lastNewsAt = Math.max(this.receivedAt, this.firstSeenAt, this.#loadedAt[WHOLE_ROW] ?? 0);
    return !this.edits && sentAt > PAGE_START && lastNewsAt < sentAt;
  }

  /** The server has given this row's id to a new row, as SQLite does after a removal. */
  reset(): void {
    this.confirmed = undefined;
    this.writtenAt = undefined;
    this.#removedVersion = undefined;
    this.#loadedAt = Object.create(NO_FIELDS);
  }

  /** A write that another page has sent joins the row only now. What came since it left may include it. */
  noteEarlierWrite(sentAt: number): void {
    if (this.receivedAt > sentAt) this.#markUncertain(this.receivedAt);
  }

  /** Applies to the row's first copy the idempotent edits that have been saved since it was asked for. */
  #applySaved(copy: Tree, { requestedAt }: Arrival): Tree {
    const writes = this.savedUnloaded?.filter((write) => overlaps(write, requestedAt)) ?? [];
    this.savedUnloaded = undefined;
    for (const { run, unapplied, ended } of writes) {
      const before = copy;
      run.inRecipe(() => {
        for (const edit of unapplied!)
          if (isIdempotent(copy, edit)) copy = tryEdit(copy, edit) as Tree;
      });
      for (const field of changedFields(before, copy)) this.writtenAt!.set(field, ended!);
    }
    return copy;
  }

  #lastWriteEndedAt(field: string | undefined): number {
    const { writtenAt } = this;
    if (field !== undefined) return writtenAt?.get(field) ?? -Infinity;
    return Math.max(...(writtenAt?.values() ?? []));
  }

  #versionOf(row: RowValue): unknown {
    const { versionField } = this.shape;
    return versionField && row?.[versionField];
  }

  /** A stored version is not compared with a loaded one. The times decide, so the load wins. */
  #orderOf(copy: Tree, arrival: Arrival): VersionOrder {
    const isComparable = arrival.isPush || isFromStorage(arrival) === this.#hasStoredVersion;
    return isComparable ? this.compareVersionOf(copy) : "unknown";
  }

  #putAside(field: string, value: unknown): void {
    this.setAside ??= new Map();
    this.setAside.set(field, value);
  }

  /** Only another load can tell whether the data includes the writes, so this forces a refetch. */
  #markUncertain(receivedAt: number): void {
    if (!receivedAt) return;
    this.uncertainAt = receivedAt;
    this.#putAside(WHOLE_ROW, "uncertain");
  }
}

const isFromStorage = ({ requestedAt }: Arrival): boolean => requestedAt < PAGE_START;
