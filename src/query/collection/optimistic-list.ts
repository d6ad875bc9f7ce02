import { type LocatedMark, type Path, type Tree, ensure, isObject } from "../../extension.js";
import type { ConfirmedList } from "./confirmed-list.js";
import { type RowValue, patchBetween } from "./fields.js";
import type { Insertion } from "./list-rules.js";
import { type MembershipFacts, membershipOf } from "./membership.js";
import { mapLeaves } from "./paths.js";
import type { Row } from "./row.js";

/** Up to this many rows are looked up one by one, which is faster than going through the list. */
export const FEW_ROWS = 8;

export interface OptimisticData {
  readonly data: unknown;
  /** The rows that the entry's own `produce` has edited too, each with the object that shows both edits. */
  readonly combined: Map<Row, Tree>;
}

/** Puts the rows, with the edits in flight on top, into the data of one list. */
export class OptimisticList {
  /** Goes up with each change. */
  version = 0;
  /** The rows that are in the list only through an action in flight. */
  #joined = new Set<Row>();
  #results = new WeakMap<object, OptimisticData>();
  /** The last result, while rows have only changed in place since. `changed` has what it shows of them. */
  #last?: { input: unknown; result: OptimisticData; changed: Map<Row, Tree> };

  constructor(private readonly list: ConfirmedList) {}

  hasJoined(row: Row): boolean {
    return this.#joined.size > 0 && this.#joined.has(row);
  }

  invalidate(): void {
    this.version++;
    this.#results = new WeakMap();
    this.#last = undefined;
  }

  /** Just this row has changed, and it stays where it is. */
  invalidateRow(row: Row, old: RowValue): void {
    const last = this.#last;
    this.invalidate();
    if (!last || !row.shown || !old || this.list.table.nesting) return;
    if (last.changed.size > FEW_ROWS || this.list.table.tempRows.size) return;
    if (!last.changed.has(row)) last.changed.set(row, old);
    this.#last = last;
  }

  /** The cached data has new copies of rows that stay where they are. The screen has heard of those rows already. */
  onCopiesUpdated(oldData: unknown, data: unknown): void {
    const last = this.#last;
    this.invalidate();
    if (last && last.input === oldData) this.#last = { ...last, input: data };
  }

  /** Returns the same object until something changes. `isEdited` if the entry's own `produce` has edited the input. */
  apply(input: object, options: { isEdited: boolean }): OptimisticData {
    return ensure(this.#results, input, () => {
      const result = this.#patchLast(input) ?? this.#build(input, options);
      this.#last = result.combined.size ? undefined : { input, result, changed: new Map() };
      return result;
    });
  }

  /** The marks of the rows, by their paths in the data. */
  marksIn({ data, combined }: OptimisticData): LocatedMark[] {
    const { table, rules } = this.list;
    const markedRows = new Map<Tree, Row>();
    const edited = [...table.edited].filter(({ edits }) => edits!.timeline.state.added);
    for (const row of [...edited, ...(table.nesting?.edited.keys() ?? [])]) {
      markedRows.set(combined.get(row) ?? table.present(row)!, row);
    }
    const located: LocatedMark[] = [];
    const addMarksOf = (item: unknown, path: Path): void => {
      const row = isObject(item) && markedRows.get(item);
      if (row) table.addMarks(row, path, located);
    };
    if (!markedRows.size) return located;
    mapLeaves(data, rules.options.path, (leaf, path) => {
      if (!Array.isArray(leaf)) {
        addMarksOf(leaf, path);
        return leaf;
      }
      const isFew = markedRows.size <= FEW_ROWS;
      const indexes = isFew
        ? [...markedRows.keys()].map((item) => (item ? rules.index.find(leaf, item) : -1))
        : leaf.keys();
      for (const index of indexes) {
        if (markedRows.has(leaf[index])) addMarksOf(leaf[index], [...path, index]);
      }
      return leaf;
    });
    return located;
  }

  /** The fast path: replaces the few changed rows in the last result. */
  #patchLast(input: object): OptimisticData | undefined {
    const last = this.#last;
    const { rules } = this.list;
    if (last?.input !== input || !rules.isSequence) return;
    const rowsByOld = new Map([...last.changed].map(([row, old]) => [old, row]));
    const only = [...rowsByOld.keys()];
    let notFound = only.length;
    const replace = (old: Tree): Tree => {
      notFound--;
      return rowsByOld.get(old)!.shown!;
    };
    const data = rules.rebuild(last.result.data, { replace, only });
    return notFound ? undefined : { ...last.result, data };
  }

  #build(input: object, { isEdited }: { isEdited: boolean }): OptimisticData {
    const { table, rules, copies, movedAt, bridge } = this.list;
    const heldBack = new Set(table.creations.heldBack());
    const combined = new Map<Row, Tree>();
    const listed = new Set<Row>();
    const toSortAgain: Insertion[] = [];
    const isPlaceholder = bridge.data === undefined;

    const isIn = (row: Row, { isListed }: { isListed: boolean }): boolean => {
      // A placeholder knows nothing of finished actions either.
      const hasMoved =
        (isPlaceholder && movedAt.has(row)) ||
        (!!row.edits && rules.moves(row.edits.before, row.shown));
      const facts: MembershipFacts = {
        isListed,
        isRemoved: !row.shown,
        mayBeDuplicate: rules.isSequence && heldBack.has(row),
        since: hasMoved ? "moved" : "unchanged",
        belongs: hasMoved && rules.belongs(row.shown),
      };
      return membershipOf(facts, rules) === "in";
    };
    const replace = (copy: Tree): Tree | null => {
      const row = table.find(copy[table.keyField]);
      if (row?.shown === undefined) return copy;
      if (rules.isSequence && listed.has(row)) return null;
      listed.add(row);
      if (!isIn(row, { isListed: true })) return null;
      let shown = table.present(row)!;
      const cachedCopy = isEdited && copies.get(row);
      if (cachedCopy && cachedCopy !== copy) {
        shown = { ...shown, ...patchBetween(cachedCopy, copy) };
        combined.set(row, shown);
      }
      if (!row.edits || !rules.isSequence || !rules.compare(row.confirmed, shown)) return shown;
      toSortAgain.push({ row: shown, isListed: true });
      return null;
    };
    const insertions = (): Insertion[] => {
      const candidates = [...(isPlaceholder ? movedAt.keys() : []), ...table.edited];
      const joins = (row: Row): boolean => !listed.has(row) && isIn(row, { isListed: false });
      this.#joined = new Set(rules.grows ? candidates.filter(joins) : []);
      return [...toSortAgain, ...[...this.#joined].map((row) => ({ row: table.present(row)! }))];
    };
    return {
      data: rules.rebuild(input, { replace, insertions, only: this.#copiesToReplace(input) }),
      combined,
    };
  }

  /** A copy that is its row's confirmed value shows as it is, unless the row is being edited or held back. */
  #copiesToReplace(input: object): Tree[] | undefined {
    const { list } = this;
    const { edited, nesting, creations, outdatedLists } = list.table;
    if (outdatedLists.size) return undefined;
    const rows = [
      ...list.distinctCopies,
      ...edited,
      ...(nesting?.edited.keys() ?? []),
      ...creations.heldBack(),
    ];
    return list.copiesToVisit(input, new Set(rows));
  }
}
