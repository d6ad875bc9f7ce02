import { type ChildPart, noChange } from "lit";
import { Directive, type PartInfo, PartType, directive } from "lit/directive.js";
import { setChildPartValue } from "lit/directive-helpers.js";
import { within } from "../action/call-context.js";
import { DEV, warn } from "../dev.js";
import { type Read, currentReads } from "../reads/reads.js";
import { type Row, RowList } from "./rows.js";
import { RowReads } from "./row-reads.js";

type Key = (item: unknown, index: number) => unknown;
type Template = (item: unknown, ...args: unknown[]) => unknown;
type Arguments = [items: Iterable<unknown>, key: Key, template: Template, args: unknown[]];

class Each extends Directive implements Read {
  #list?: RowList;
  #template?: Template;
  #args: unknown[] = [];
  /** Goes up when the row function or its arguments change, which puts every row out of date. */
  #edition = 0;
  /**
   * The items of the last render, and what their rows have read. After a render that threw, the
   * latter is unknown.
   */
  #items: unknown[] = [];
  #rowReads?: RowReads;

  constructor(info: PartInfo) {
    super(info);
    if (info.type !== PartType.CHILD) throw new Error("each() belongs between tags, not in one.");
  }

  /** What a server renders, and what hydration matches against its HTML. */
  render(...[items, , template, args]: Arguments): unknown {
    return Array.from(items, (item) => template(item, ...args));
  }

  override update(part: ChildPart, [iterable, key, template, args]: Arguments): unknown {
    const items: unknown[] = Array.isArray(iterable) ? iterable : [...iterable];
    if (!this.#list) {
      const hydrating = (part.startNode as Comment).data.startsWith("lit-part");
      this.#list = new RowList(part, hydrating ? items.map(key) : undefined);
      if (hydrating) return this.render(items, key, template, args);
    }

    const old = this.#args;
    let rowReads = this.#rowReads;
    this.#rowReads = undefined;
    if (
      template !== this.#template ||
      args.length !== old.length ||
      args.some((arg, i) => !Object.is(arg, old[i]))
    ) {
      this.#edition++;
      rowReads = undefined;
    }
    this.#template = template;
    this.#args = args;

    const view = currentReads();
    view?.add(this);
    const isPatched = rowReads && this.#patch(items, key, rowReads);
    if (!isPatched) {
      rowReads = new RowReads();
      this.#drawAll(items, key, rowReads);
    }
    view?.include(rowReads!.sources);
    this.#rowReads = rowReads;
    return noChange;
  }

  changed(): boolean {
    const { rows } = this.#list!;
    return (this.#rowReads?.possiblyStale(rows, this.#items) ?? rows).some((row) => row.changed());
  }

  /**
   * The fast path for when no key has moved: renders only the changed rows. Returns whether it
   * applied.
   */
  #patch(items: unknown[], key: Key, rowReads: RowReads): boolean {
    const { rows, keys } = this.#list!;
    const old = this.#items;
    const suspects = items.length === old.length && rowReads.possiblyStale(rows, old);
    if (!suspects) return false;
    const replaced: number[] = [];
    for (let i = 0; i < items.length; i++) {
      if (key(items[i], i) !== keys[i]) return false;
      if (items[i] !== old[i]) replaced.push(i);
    }
    for (const i of replaced) {
      old[i] = items[i];
      rowReads.add(this.#draw(rows[i]!, items[i]));
    }
    for (const row of suspects) if (row.changed()) rowReads.add(this.#draw(row, row.item));
    return true;
  }

  #drawAll(items: unknown[], key: Key, rowReads: RowReads): void {
    const keys = items.map(key);
    if (DEV && new Set(keys).size < keys.length) warnOfDuplicate(keys);
    const rows = this.#list!.arrange(keys);
    this.#items = items.slice();
    const edition = this.#edition;
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i]!;
      if (
        row.edition !== edition ||
        !Object.is(row.item, items[i]) ||
        (!row.isEmpty && row.changed())
      )
        this.#draw(row, items[i]);
      if (!row.isEmpty) rowReads.add(row);
    }
  }

  #draw(row: Row, item: unknown): Row {
    // The row counts as not rendered until its template has returned, in case that throws.
    row.edition = 0;
    row.item = item;
    if (!row.isEmpty) row.clear();
    within(row, this.#fill);
    row.edition = this.#edition;
    return row;
  }

  readonly #fill = ({ part, item }: Row): unknown =>
    setChildPartValue(part, this.#template!(item, ...this.#args));
}

function warnOfDuplicate(keys: unknown[]): void {
  const seen = new Set();
  const key = keys.find((key) => seen.size === seen.add(key).size);
  warn("duplicate-key", `each() got the key ${String(key)} twice. Those rows may swap their DOM.`);
}

const keyed = /* @__PURE__ */ directive(Each);

/**
 * A keyed list that skips a row while its function, its item, `args` and all that it read of
 * `self` or a store are as they were. Declare `row` outside the view, and one changed item costs
 * one row.
 *
 * @example
 * const todoRow = (todo: Todo, self: Self<Module>) => html`<li>${todo.title}</li>`;
 * html`<ul>${each(self.model.todos, (todo) => todo.id, todoRow, self)}</ul>`;
 */
export function each<Item, Args extends unknown[]>(
  items: Iterable<Item> | null | undefined,
  key: (item: Item, index: number) => unknown,
  row: (item: Item, ...args: Args) => unknown,
  ...args: Args
): unknown {
  if (typeof key !== "function" || typeof row !== "function") {
    throw new TypeError("each() takes items, a key function and a row function.");
  }
  return keyed(items ?? [], key as Key, row as Template, args);
}
