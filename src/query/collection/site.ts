import { now } from "../../action/clock.js";
import type { Run } from "../../action/run.js";
import type { Tree } from "../../model/tree.js";
import { Owed } from "../resource/debt.js";
import { doubtful } from "../resource/doubtful.js";
import { type Arrival, OLD } from "../resource/layer.js";
import type { Slot } from "../resource/slot.js";
import { Display, type Ground } from "./display.js";
import { changedFields, only } from "./leaves.js";
import { type Joiner, List, type Rules } from "./list.js";
import { rivalsIn } from "./rivals.js";
import type { Place, Row, Value } from "./row.js";
import type { Table } from "./table.js";

/** One path of one entry. It keeps the entry's confirmed data and the collection's rows in step. */
export class Site implements Place, Ground {
  readonly list: List;
  readonly display: Display = new Display(this);
  copies = new Map<Row, Tree>();
  readonly moved = new Map<Row, number>();
  /** The actions in flight that have changed its rows. */
  readonly writers = new Set<Run>();
  filled?: number;
  readonly #known = new WeakSet<Tree>();
  readonly #resorted = new Set<Row>();
  /** For the rows that it kept in or out against a load, whether that had them. */
  readonly #overruled = new Map<Row, boolean>();
  #absorbed = 0;

  constructor(
    readonly table: Table,
    readonly slot: Slot,
    rules: Rules,
  ) {
    this.list = new List(rules, slot.target, (message, cause) => {
      if (rules.isReported) return;
      rules.isReported = true;
      const where = `collection: in the resource ${slot.target.hash}, the path "${rules.keys.join(".")}"`;
      queueMicrotask(() =>
        slot.keep.report("marea/collection", new Error(`${where} ${message}.`, { cause })),
      );
    });
    table.sites.add(this);
  }

  touch(row: Row, old: Value): void {
    const { list } = this;
    const { shown, line } = row;

    const hasMoved = list.notices(old, shown);
    const isHere = this.#has(row) || (hasMoved && list.grows);
    // The user has seen it elsewhere and has moved it here, so it does not wait for a creation.
    if (hasMoved && line?.writes.size && old && list.belongs(shown)) row.born = 0;
    if (isHere) this.#awaitWrites(row);
    // A placeholder may have any row.
    if (!isHere && this.slot.data !== undefined) return;
    this.display.outdate(hasMoved || list.compare(old, shown) ? undefined : row, old);
    this.table.news.add(this.slot);
  }

  follow(row: Row, old: Value, mayMove: boolean): void {
    const { list, table } = this;
    const isHere = row.sites.has(this);
    const isEmpty = this.slot.data === undefined;
    const hasMoved = mayMove && list.notices(old, row.value);
    if (hasMoved && (isHere || isEmpty || list.grows)) this.moved.set(row, now());
    else if (!isHere && !isEmpty) return;
    if (isHere && list.compare(old, row.value)) this.#resorted.add(row);
    if (!isEmpty) table.behind.add(this);
    this.redraw();
  }

  redraw(): void {
    this.display.outdate();
    this.table.news.add(this.slot);
  }

  reload(): void {
    this.slot.debt.add(Owed.ForRows);
    this.slot.settleSoon();
  }

  /** Whether an answer has a row that may be one which is being created, or is being written unseen. */
  contests(answer: unknown, { began, came }: Arrival): boolean {
    const { table } = this;
    const sent = Math.min(
      ...rivalsIn(this)
        .map((rival) => rival.sent)
        .filter((sent) => sent < came),
    );
    let isContested = false;
    this.list.arrange(answer, (copy) => {
      const row = table.find(copy[table.key]);
      if (row?.sites.has(this) || row?.line?.adding) return copy;
      const isUnseen = (field: string): boolean =>
        !(field in row!.value!) && row!.isWritten(began, field);
      const isBlind = row?.value
        ? Object.keys(copy).some(isUnseen)
        : row?.value === undefined && row?.isWritten(began);
      // Once the write has ended, only a new answer will do.
      if (isBlind) this.slot.debt.add(Owed.ForRows);
      if (isBlind) this.#awaitWrites(row!);
      isContested ||= isBlind || sent < (row?.value === undefined ? came : row.born);
      return copy;
    });
    return isContested;
  }

  /** Learns the rows of the data, and gives it as the cache should have it. */
  absorb(data: unknown, arrival: Arrival | undefined): unknown {
    const { table, list, copies: had } = this;
    const began = arrival ? arrival.began : this.#absorbed;
    const isReload = !!arrival && !arrival.isPage && this.filled !== undefined;
    const copies = new Map<Row, Tree>();
    const loaded = new Set<Row>();
    const resorted: Row[] = [];
    const hold = (row: Row, copy: Tree): Tree => (
      copies.set(row, copy),
      this.#known.add(copy),
      copy
    );

    /** Whether a row is in the list, where a write or newer news may know better than the data. */
    const isIn = (row: Row, isLoaded: boolean, isOutdated?: boolean): boolean => {
      const { value, line } = row;
      if (value === null || !list.isSequence) return isLoaded && value !== null;
      const isWritten = !!arrival && row.isWritten(began);
      const belongs = (): boolean => list.belongs(line ? line.basis : value);
      const isMoving = isWritten && !!line?.versions.some((one) => list.belongs(one) !== belongs());
      if (isMoving || isOutdated || (this.moved.get(row) ?? 0) > began)
        return belongs() && (isLoaded || had.has(row) || list.grows);
      return isWritten && isReload
        ? had.has(row) || (isLoaded && !!list.rules.where && belongs())
        : isLoaded;
    };
    const decide = (row: Row, isLoaded: boolean, isOutdated?: boolean): boolean => {
      const verdict = isIn(row, isLoaded, isOutdated);
      if (arrival && verdict !== isLoaded) this.#overruled.set(row, isLoaded);
      return verdict;
    };

    const swap = (copy: Tree): Tree | null => {
      const row = table.open(copy[table.key]);
      this.#learn(row, copy, arrival);
      loaded.add(row);
      if (arrival && row.failed > began) this.reload();
      const confirmed = row.conform(copy);
      const isOutdated =
        !!arrival && confirmed !== copy && list.belongs(copy) && !list.belongs(confirmed);
      if (!decide(row, true, isOutdated)) return null;
      hold(row, confirmed);
      if (
        !(arrival ? confirmed !== copy && list.compare(copy, confirmed) : this.#resorted.has(row))
      )
        return confirmed;
      resorted.push(row);
      return null;
    };
    const joiners = (): Joiner[] => {
      const absent = new Set([
        ...this.moved.keys(),
        ...(arrival ? [...table.active, ...had.keys()] : []),
      ]);
      const back = [...absent].filter(
        (row) => !loaded.has(row) && row.value && table.find(row.key) === row && decide(row, false),
      );
      const order = back.length ? [...had.keys()] : [];
      return [
        ...resorted.map((row): Joiner => [copies.get(row)!]),
        ...back.map((row): Joiner => [
          hold(row, row.conform(had.get(row) ?? row.value!)),
          had.has(row) ? order.indexOf(row) : undefined,
        ]),
      ];
    };

    const next = list.arrange(data, swap, joiners);
    if (data !== undefined && (this.filled === undefined || arrival?.isPage))
      this.filled = arrival?.came ?? 0;
    if (data !== undefined) this.#absorbed = now();
    if (arrival) for (const [row, time] of this.moved) if (time < began) this.moved.delete(row);
    this.#resorted.clear();
    this.#hold(next === undefined ? new Map() : copies, arrival ? loaded : []);
    return next;
  }

  forget(): void {
    const rows = [...this.copies.keys()];
    this.filled = undefined;
    this.moved.clear();
    this.#overruled.clear();
    this.#hold(new Map(), []);
    for (const row of rows) {
      if (row.line && !row.sites.size) row.value = row.line.beneath(undefined);
      this.table.review(row, false);
    }
  }

  #has(row: Row): boolean {
    const { joined } = this.display;
    return row.sites.has(this) || (joined.size > 0 && joined.has(row));
  }

  #learn(row: Row, copy: Tree, arrival: Arrival | undefined): void {
    const { table, slot } = this;
    const isWholeLoad = arrival?.began === slot.debt.began && !arrival.isPage;
    if (this.#known.has(copy) && !isWholeLoad) return;
    const old = this.copies.get(row);
    // Of two entries that were stored, the one that was loaded last knows best.
    if (arrival === OLD)
      table.learn(row, copy, { began: slot.query.state.dataUpdatedAt, came: 0 }, this);
    else if (arrival || !old) table.learn(row, copy, arrival ?? OLD, this);
    else
      table.learn(row, only(copy, changedFields(old, copy)), { began: now(), came: now() }, this);
  }

  #hold(copies: Map<Row, Tree>, loaded: Iterable<Row>): void {
    const { table, copies: had } = this;
    this.copies = copies;
    table.behind.delete(this);
    for (const row of copies.keys()) {
      row.sites.add(this);
      if (row.line) this.#awaitWrites(row);
    }
    for (const row of had.keys()) if (!copies.has(row) && row.sites.delete(this)) table.review(row);
    for (const row of loaded) if (row.aside || !copies.has(row)) table.review(row);
    for (const { sent } of rivalsIn(this))
      if ([...copies.keys()].some(({ born }) => born > sent)) doubtful.add(this.slot.query);
    this.#review();
    this.redraw();
  }

  #awaitWrites({ line }: Row): void {
    for (const run of line?.writes.keys() ?? []) {
      if (this.writers.has(run)) continue;
      this.writers.add(run);
      run.on("end", () => {
        this.writers.delete(run);
        this.slot.ended(run, Owed.ForRows);
        queueMicrotask(() => this.#review());
      });
    }
  }

  /** Asks again if a load has said otherwise about a row's being here than stands in the end. */
  #review(): void {
    for (const [row, wasLoaded] of this.#overruled) {
      if (row.line) continue;
      this.#overruled.delete(row);
      if (wasLoaded !== this.copies.has(row)) this.reload();
    }
  }
}
