import { type Placed, listMarks } from "../../model/marks/marks.js";
import { type Tree, isObject } from "../../model/tree.js";
import type { Slot } from "../resource/slot.js";
import { changedFields, mapLeaves, only } from "./leaves.js";
import type { Joiner, List } from "./list.js";
import { rivalsIn } from "./rivals.js";
import type { Row, Value } from "./row.js";
import type { Table } from "./table.js";

/** The confirmed side of one path of one entry. */
export interface Ground {
  readonly table: Table;
  readonly list: List;
  readonly slot: Slot;
  /** The rows of the confirmed data, in order, each with its copy there. */
  readonly copies: ReadonlyMap<Row, Tree>;
  /** When `where` last changed its answer about a row, until a load has begun since. */
  readonly moved: ReadonlyMap<Row, number>;
  /** When the first data came, or the last page. */
  readonly filled?: number;
}

/** Up to this many rows are looked for one by one, which is faster than going through all. */
const FEW = 8;

export interface Laid {
  readonly data: unknown;
  /** The rows that an edit of the entry itself has changed too, as they are shown. */
  readonly mixed: Map<Row, Tree>;
}

/** Lays the rows, as they are shown, over the data of one site. */
export class Display {
  /** The rows that are here only through an action in flight. */
  joined = new Set<Row>();
  /** Goes up with each change. */
  edition = 0;
  #laid = new WeakMap<object, Laid>();
  /** What was laid last, while all that has happened since is that rows have changed in their places. */
  #last?: { from: object; laid: Laid; changed: Map<Row, Tree> };

  constructor(private readonly site: Ground) {}

  /** With a row, just that one has changed, and stays where it is. */
  outdate(row?: Row, old?: Value): void {
    const changed = this.#last?.changed;
    this.edition++;
    this.#laid = new WeakMap();
    if (!changed || !row?.shown || !old || changed.size > FEW || this.site.table.unnamed.size)
      this.#last = undefined;
    else if (!changed.has(row)) changed.set(row, old);
  }

  /** `isEdited` if the data has edits of the entry's own. It gives the same object until something changes. */
  lay(from: object, isEdited: boolean): Laid {
    let laid = this.#laid.get(from);
    if (laid) return laid;
    laid = this.#patched(from) ?? this.#whole(from, isEdited);
    this.#laid.set(from, laid);
    this.#last = laid.mixed.size ? undefined : { from, laid, changed: new Map() };
    return laid;
  }

  /** The marks of the rows, by their paths in what was laid. */
  marks({ data, mixed }: Laid): Placed[] {
    const { table, list } = this.site;
    const rows = new Map<unknown, Row>();
    for (const row of table.active)
      if (row.line!.timeline.state.added) rows.set(mixed.get(row) ?? row.shown, row);
    const placed: Placed[] = [];
    const graft = (item: unknown, path: unknown[]): void => {
      const marks = isObject(item) && rows.get(item)?.line!.timeline.state.marks.below[0];
      if (marks) listMarks(marks, path, placed);
    };
    if (!rows.size) return placed;
    mapLeaves(data, list.rules.keys, (leaf, path) => {
      if (!Array.isArray(leaf)) graft(leaf, [...path]);
      else if (rows.size > FEW)
        leaf.forEach((item, i) => rows.has(item) && graft(item, [...path, i]));
      else
        for (const i of [...rows.keys()].map((item) => leaf.indexOf(item)))
          graft(leaf[i], [...path, i]);
      return leaf;
    });
    return placed;
  }

  #patched(from: object): Laid | undefined {
    const last = this.#last;
    if (last?.from !== from || !this.site.list.isSequence) return;
    let missing = last.changed.size;
    const data = mapLeaves(last.laid.data, this.site.list.rules.keys, (leaf) => {
      for (const [row, old] of Array.isArray(leaf) ? last.changed : []) {
        const index = (leaf as unknown[]).indexOf(old);
        if (index >= 0) missing--;
        if (index >= 0 && old !== row.shown) leaf = (leaf as unknown[]).with(index, row.shown);
      }
      return leaf;
    });
    return missing ? undefined : { ...last.laid, data };
  }

  #whole(from: object, isEdited: boolean): Laid {
    const { table, list, copies, moved, slot, filled = 0 } = this.site;
    const mixed = new Map<Row, Tree>();
    const seen = new Set<Row>();
    const resorted: Joiner[] = [];
    const isPlaceholder = slot.data === undefined;

    // Where the entry had to take such a row with all its others, the creation is what is left out.
    const unsure = new Set<Row>();
    let firstSent = Infinity;
    for (const { row, sent, isHome } of rivalsIn(this.site)) {
      if (!isHome) firstSent = Math.min(firstSent, Math.max(sent, filled));
      else if ([...copies.keys()].some(({ born }) => born > sent && born <= filled))
        unsure.add(row);
      else firstSent = Math.min(firstSent, sent);
    }

    /** Whether `where` has changed its answer. A placeholder knows nothing of finished actions either. */
    const hasMoved = (row: Row): boolean =>
      (isPlaceholder && moved.has(row)) ||
      (!!row.line && list.belongs(row.line.basis) !== list.belongs(row.shown));

    const swap = (copy: Tree): Tree | null => {
      const row = table.find(copy[table.key]);
      let shown = row?.shown;
      if (!row || shown === undefined) return copy;
      if (list.isSequence && (seen.has(row) || row.born > firstSent)) return null;
      seen.add(row);
      if (!shown || (list.rules.where && hasMoved(row) && !list.belongs(shown))) return null;
      const confirmed = isEdited && copies.get(row);
      if (confirmed && confirmed !== copy)
        mixed.set(row, (shown = { ...shown, ...only(copy, changedFields(confirmed, copy)) }));
      if (!row.line || !list.compare(row.value, shown)) return shown;
      resorted.push([shown]);
      return null;
    };
    const joiners = (): Joiner[] => {
      const rows = list.grows
        ? new Set([...(isPlaceholder ? moved.keys() : []), ...table.active])
        : [];
      const joins = (row: Row): boolean =>
        !seen.has(row) &&
        !unsure.has(row) &&
        !(row.born > firstSent) &&
        list.belongs(row.shown) &&
        hasMoved(row);
      this.joined = new Set([...rows].filter(joins));
      return [...resorted, ...[...this.joined].map((row): Joiner => [row.shown!])];
    };
    return { data: list.arrange(from, swap, joiners), mixed };
  }
}
