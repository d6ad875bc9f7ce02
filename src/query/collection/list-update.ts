import type { Tree } from "../../extension.js";
import type { Arrival } from "../resource/overlay.js";
import type { ConfirmedList } from "./confirmed-list.js";
import type { Insertion } from "./list-rules.js";
import { type MembershipFacts, membershipOf } from "./membership.js";
import type { Row } from "./row.js";

interface UpdateOptions {
  /** The arrival of the data, or `undefined` if it is the cached data and only rows have changed. */
  readonly arrival: Arrival | undefined;
  /** What has happened to a row after this time is news to the data. */
  readonly dataTime: number;
  /** Merges a copy from the data into its row. */
  readonly merge: (row: Row, copy: Tree) => void;
  /** The rows whose confirmed value now sorts elsewhere. */
  readonly resorted: ReadonlySet<Row>;
  /** The copies of the rows that have changed, if nothing else in the data has. */
  readonly only: readonly Tree[] | undefined;
}

/** One pass over a list's data. It brings each copy up to date, and adds and removes rows. */
export class ListUpdate {
  /** The data as the cache should have it. */
  readonly result: unknown;
  /** The rows of the result that the pass has visited, each with its copy there. */
  readonly copies = new Map<Row, Tree>();
  /** The rows that the data had, of those that the pass has visited. */
  readonly listed = new Set<Row>();
  /** The rows that have no room in the loaded pages. */
  readonly withoutRoom: Row[] = [];
  /** Whether the data has one row twice, as two pages may. */
  hasRepeats = false;
  /** The rows that were kept in or out against a response, each with whether that had them. */
  readonly overruled = new Map<Row, boolean>();
  readonly #toSortAgain: Insertion[] = [];

  constructor(
    private readonly list: ConfirmedList,
    private readonly data: unknown,
    private readonly options: UpdateOptions,
  ) {
    this.result = list.rules.rebuild(data, {
      replace: (copy) => this.#updateCopy(copy),
      insertions: () => [...this.#toSortAgain, ...this.#missingRows()],
      only: options.only,
      onNoRoom: (copy) => {
        const row = list.table.open(copy[list.table.keyField]);
        this.copies.delete(row);
        this.withoutRoom.push(row);
      },
    });
  }

  #updateCopy(copy: Tree): Tree | null {
    const { table, rules } = this.list;
    const { arrival, merge, resorted } = this.options;
    const row = table.open(copy[table.keyField]);
    const isRepeat = this.listed.has(row);
    // Few responses have a key twice, so only the first repeat starts the search for duplicates.
    if (arrival && isRepeat && !this.hasRepeats) rules.setApartDuplicates(this.data);
    if (isRepeat && rules.duplicates.has(copy)) return copy;
    merge(row, copy);
    this.hasRepeats ||= isRepeat;
    this.listed.add(row);
    const updated = row.updateCopy(copy);
    const isOutdated = !!arrival && updated !== copy;
    const hasLeft = isOutdated && rules.belongs(copy) && !rules.belongs(updated);
    if (!this.#isIn(row, { isListed: true, hasLeft })) return null;

    this.copies.set(row, updated);
    const sortsElsewhere = arrival ? isOutdated && rules.compare(copy, updated) : resorted.has(row);
    if (!sortsElsewhere || !rules.isSequence) return updated;
    this.#toSortAgain.push({ row: updated, isListed: true });
    return null;
  }

  /** The rows that the data lacks, and that are in the list all the same. */
  #missingRows(): Insertion[] {
    const { table, rules, bridge, copies: oldCopies, movedAt } = this.list;
    // A numbered page lacks most rows only because they are on other pages.
    const editedRows = rules.options.size ? [] : table.edited;
    const mayBeMissed = this.options.arrival ? [...editedRows, ...oldCopies.keys()] : [];
    const missing = [...new Set([...movedAt.keys(), ...mayBeMissed])].filter(
      (row) =>
        !this.listed.has(row) &&
        row.confirmed &&
        table.find(row.key) === row &&
        this.#isIn(row, { isListed: false, hasLeft: false }),
    );
    const isPutBack = (row: Row): boolean => oldCopies.has(row);
    const oldOrder = missing.some(isPutBack) ? rules.pagesOf(bridge.data).flat() : [];
    return missing.map((row) => {
      const copy = row.updateCopy(oldCopies.get(row) ?? row.confirmed!);
      this.copies.set(row, copy);
      const oldIndex = oldOrder.indexOf(oldCopies.get(row)!);
      return { row: copy, index: oldIndex < 0 ? undefined : oldIndex };
    });
  }

  /** `hasLeft` says that newer fields than the response's take the row out of the list. */
  #isIn(row: Row, { isListed, hasLeft }: { isListed: boolean; hasLeft: boolean }): boolean {
    const { rules, copies } = this.list;
    const since = rules.isSequence ? (hasLeft ? "moved" : this.#whatHappenedTo(row)) : "unchanged";
    const facts: MembershipFacts = {
      isListed,
      wasListed: copies.has(row),
      isRemoved: row.confirmed === null,
      since,
      belongs: since !== "unchanged" && rules.belongs(row.edits ? row.edits.before : row.confirmed),
    };
    const isIn = membershipOf(facts, rules) === "in";
    if (this.options.arrival && isIn !== isListed) this.overruled.set(row, isListed);
    return isIn;
  }

  #whatHappenedTo(row: Row): MembershipFacts["since"] {
    const { rules, movedAt, filledAt } = this.list;
    const { arrival, dataTime } = this.options;
    if ((movedAt.get(row) ?? 0) > dataTime) return "moved";
    if (!arrival || !row.isWrittenSince(dataTime)) return "unchanged";
    const { edits } = row;
    if (edits?.possibleValues.some((value) => rules.moves(edits.before, value))) return "moved";
    // A first load or a new page has no earlier list to go by.
    const isRefetch = !arrival.isPage && filledAt !== undefined;
    return isRefetch ? "written" : "unchanged";
  }
}
