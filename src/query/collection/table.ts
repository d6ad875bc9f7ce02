import { callEach, listen, outside } from "../../action/ambient.js";
import { now } from "../../action/clock.js";
import { failBroken } from "../../action/places.js";
import { keyIn, seams } from "../../action/seams.js";
import { equal } from "../../model/share.js";
import { type Tree, ensure } from "../../model/tree.js";
import type { Source } from "../../reads/reads.js";
import type { Arrival } from "../resource/layer.js";
import { RowLine } from "./row-line.js";
import { type Edits, type Place, Row, type Value } from "./row.js";

/** How many rows are remembered that were written or pushed, and that no entry has. */
const LOOSE = 1000;

/** The rows of one collection, and the places that show them. */
export class Table {
  readonly kind = "collection";
  readonly rows = new Map<string, Row>();
  /** Those with a temporary id. */
  readonly unnamed = new Map<string, Row>();
  /** Those that have a line. */
  readonly active = new Set<Row>();
  readonly sites = new Set<Place>();
  /** The sites whose confirmed data is behind their rows, and all that views have yet to hear of. */
  readonly behind = new Set<Place>();
  readonly news = new Set<{ notify(): void }>();
  readonly #loose = new Set<Row>();
  readonly #sources = new Map<string, Source & { notify(): void }>();
  #isSettling = false;

  constructor(
    readonly key: string,
    private readonly version: string | undefined,
  ) {}

  find(id: unknown): Row | undefined {
    const { rows, unnamed } = this;
    if (!unnamed.size) return rows.get(String(seams.ids?.key(id) ?? id));
    const key = String(keyIn(unnamed, id));
    return unnamed.get(key) ?? rows.get(key);
  }

  open(id: unknown): Row {
    let row = this.find(id);
    if (row) return row;
    row = new Row(String(seams.ids?.key(id) ?? id), this.version);
    this[seams.ids && outside(() => seams.ids!.isUnnamed(id)) ? "unnamed" : "rows"].set(
      row.key,
      row,
    );
    return row;
  }

  lineOf(id: unknown): Edits {
    const row = this.open(id);
    this.active.add(row);
    return (row.line ??= new RowLine(row, this));
  }

  /** What a view of one row listens to. */
  sourceOf(key: string): Source {
    const listeners = new Set<() => void>();
    const made = {
      notify: () => callEach(listeners, undefined),
      subscribe: (listener: () => void): (() => void) => {
        const source = ensure(this.#sources, key, () => made);
        if (source !== made) return source.subscribe(listener);
        const stop = listen(listeners, listener);
        return () => void (stop(), listeners.size || this.#sources.delete(key));
      },
    };
    return this.#sources.get(key) ?? made;
  }

  /** Takes in a copy that the site `from` has loaded. */
  learn(row: Row, copy: Tree, arrival: Arrival, from?: Place): void {
    const old = row.value;
    if (row.learn(copy, arrival)) this.#changed(row, old, !from, from);
  }

  /** News that was pushed: some fields, or `null` for a row that is gone. */
  receive(row: Row, news: Value): void {
    row.written ??= new Map();
    if (news) this.learn(row, news, { began: now(), came: now() });
    else {
      row.line?.beneath(null);
      this.confirm(row, null, false);
    }
    this.review(row);
    this.flush();
  }

  confirm(row: Row, value: Value, isAdded: boolean): void {
    const old = row.value;
    if (value === null) row.bury();
    else row.value = value;
    this.#changed(row, isAdded ? undefined : old, isAdded);
  }

  /** What is shown of a row, or its marks, are not as they were. */
  touch(row: Row, old: Value): void {
    for (const site of this.sites) site.touch(row, old);
    this.#tell(row);
  }

  /** A creation has been named or has ended, so the rows that waited for it wait no more. */
  redraw(): void {
    for (const site of this.sites) site.redraw();
  }

  /** If the server has named the row, it gets its real key. A load may have brought it under that already. */
  name(row: Row): void {
    const key = String(keyIn(this.unnamed, row.key));
    if (key === row.key) return;
    this.unnamed.delete(key);
    this.#tell(row);
    row.key = key;
    const loaded = ensure(this.rows, key, () => row);
    // It is no other creation's row.
    loaded.born = 0;
    if (loaded !== row && row.line) {
      const { value } = loaded;
      Object.assign((loaded.line = row.line), { row: loaded });
      row.line = undefined;
      this.active.add(loaded).delete(row);
      if (value !== undefined) loaded.value = loaded.line.beneath(value);
    }
    this.touch(loaded, undefined);
    this.redraw();
  }

  close(row: Row): void {
    row.line = undefined;
    this.active.delete(row);
    this.review(row);
  }

  /** Once no action changes a row: asks again if an answer said otherwise, and lets it go if no entry has it. */
  review(row: Row, mayStay = true): void {
    if (row.line) return;
    const { aside, sites, value } = row;
    row.aside = undefined;
    if (value && aside && [...aside].some(([field, theirs]) => !equal(value[field], theirs)))
      for (const site of sites) site.reload();
    this.#loose.delete(row);
    if (sites.size) return;
    // A load that is still out may have an older copy, and a row that joins a list is not there yet.
    if (mayStay && (row.written || this.behind.size)) this.#loose.add(row);
    else {
      for (const rows of [this.rows, this.unnamed])
        if (rows.get(row.key) === row) rows.delete(row.key);
      this.#tell(row);
    }
    const [oldest] = this.#loose;
    if (this.#loose.size > LOOSE) this.review(oldest!, false);
  }

  /** An entry has lost its data. With the last one, all goes, as at signing out. */
  sweep(): void {
    if (![...this.sites].some(({ slot }) => slot.data !== undefined))
      for (const row of this.#loose) this.review(row, false);
    this.flush();
  }

  /** Writes the confirmed changes into the cache. */
  settle(): void {
    if (this.#isSettling || !this.behind.size) return;
    this.#isSettling = true;
    try {
      outside(() => this.behind.forEach(({ slot }) => slot.relay()));
    } finally {
      this.#isSettling = false;
    }
  }

  flush(): void {
    failBroken();
    this.settle();
    for (const source of this.news) {
      this.news.delete(source);
      if (seams.hushed) seams.hushed.add(source);
      else outside(() => source.notify());
    }
  }

  #changed(row: Row, old: Value, isAdded: boolean, from?: Place): void {
    // A row that is merely loaded for the first time joins no other list.
    const isNews = isAdded || old !== undefined || row.value === null;
    for (const site of this.sites)
      if (site !== from && (isNews || site.slot.data === undefined)) site.follow(row, old, isNews);
    this.#tell(row);
  }

  #tell({ key }: Row): void {
    const source = this.#sources.get(key);
    if (source) this.news.add(source);
  }
}
