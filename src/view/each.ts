import { type ChildPart, noChange } from "lit";
import { Directive, type PartInfo, PartType, directive } from "lit/directive.js";
import { setChildPartValue } from "lit/directive-helpers.js";
import { within } from "../action/ambient.js";
import { DEV, warn } from "../dev.js";
import { type Read, currentReads } from "../reads/reads.js";
import { type Row, RowList } from "./rows.js";
import { Survey } from "./survey.js";

type Key = (item: unknown, index: number) => unknown;
type Template = (item: unknown, ...args: unknown[]) => unknown;
type Arguments = [items: Iterable<unknown>, key: Key, template: Template, args: unknown[]];

class Each extends Directive implements Read {
  #list?: RowList;
  #template?: Template;
  #args: unknown[] = [];
  /** Goes up when the row function or its arguments change, which puts every row out of date. */
  #edition = 0;
  /** The items of the last render, and what their rows have read. There is no survey after one that threw. */
  #items: unknown[] = [];
  #survey?: Survey;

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
    let survey = this.#survey;
    this.#survey = undefined;
    if (
      template !== this.#template ||
      args.length !== old.length ||
      args.some((arg, i) => !Object.is(arg, old[i]))
    ) {
      this.#edition++;
      survey = undefined;
    }
    this.#template = template;
    this.#args = args;

    const view = currentReads();
    view?.add(this);
    const isPatched = survey && this.#patch(items, key, survey);
    if (!isPatched) this.#drawAll(items, key, (survey = new Survey()));
    view?.include(survey!.sources);
    this.#survey = survey;
    return noChange;
  }

  changed(): boolean {
    const { rows } = this.#list!;
    return (this.#survey?.suspects(rows, this.#items) ?? rows).some((row) => row.changed());
  }

  /** Where every key is in its place, it draws what has changed, and asks no other row. Says whether it could. */
  #patch(items: unknown[], key: Key, survey: Survey): boolean {
    const { rows, keys } = this.#list!;
    const old = this.#items;
    const suspects = items.length === old.length && survey.suspects(rows, old);
    if (!suspects) return false;
    const replaced: number[] = [];
    for (let i = 0; i < items.length; i++) {
      if (key(items[i], i) !== keys[i]) return false;
      if (items[i] !== old[i]) replaced.push(i);
    }
    for (const i of replaced) survey.add(this.#draw(rows[i]!, (old[i] = items[i])));
    for (const row of suspects) if (row.changed()) survey.add(this.#draw(row, row.item));
    return true;
  }

  #drawAll(items: unknown[], key: Key, survey: Survey): void {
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
      if (!row.isEmpty) survey.add(row);
    }
  }

  #draw(row: Row, item: unknown): Row {
    // Until the last line it counts as not drawn, in case it throws.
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
