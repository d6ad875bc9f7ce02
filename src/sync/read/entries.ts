/** A table's `list` and `get`. Each is an ordinary resource, joined to the table's collection with `in`. */
import { skipToken } from "@tanstack/query-core";
import {
  DEV,
  type Tree,
  createUuid,
  ensure,
  idHooks,
  isObject,
  warnOfUnknown,
} from "../../extension.js";
import { isTransient } from "../../network/transient.js";
import {
  type BindingOptions,
  type Entry,
  type ResourceOptions,
  type Row,
  client as exportedClient,
  define,
} from "../../query/for-sync.js";
import type { Table } from "../describe/table.js";
import { readAnswer } from "../send/answer.js";
import { isGone } from "../send/failures.js";
import type { ListEntry } from "../types.js";
import { stringify } from "../values.js";
import { type Page, loadRows } from "./load.js";
import { DEFAULT_PAGE_SIZE, type Query, comparatorOf, matcherOf, readQuery } from "./query.js";

const MAX_RETRIES = 3;

type Resource<Args extends unknown[], Data> = (...args: Args) => Entry<Data>;

function defineResource<Args extends unknown[], Data>(
  table: Table,
  defaultClient: ResourceOptions["client"],
  optionsOf: (...args: Args) => object,
): Resource<Args, Data> {
  const { client = defaultClient ?? exportedClient, refetch, ...cache } = table.options.cache ?? {};
  // TanStack would also try a refusal again, so that its error would show only after seconds.
  const retry = (failures: number, error: unknown): boolean =>
    failures < MAX_RETRIES && isTransient(error);
  const defaults = { retry: client.getDefaultOptions().queries?.retry ?? retry, ...cache };
  return define((...args: Args) => ({ ...defaults, ...optionsOf(...args) }), { client, refetch });
}

export function defineGet(
  table: Table,
  client: ResourceOptions["client"],
): (id: unknown) => Entry<Tree> {
  const { name, keyField, rowTable, rows } = table;
  async function load(id: unknown, signal: AbortSignal): Promise<unknown> {
    const base = { ...table.confirmed(id), [keyField]: id };
    const { versionField, outline } = table;
    const request = {
      kind: "read",
      id,
      base,
      row: base,
      fields: {},
      signal,
      keyField,
      versionField,
      table: outline,
    };
    try {
      const row = await readAnswer(
        table.server.read!({ ...request, uuid: createUuid() } as never),
        base,
        keyField,
      );
      if (isObject(row)) return row;
      throw new TypeError(`sync: ${name}'s read must give the row.`);
    } catch (error) {
      if (isGone(error)) rows.forget(id as string);
      throw error;
    }
  }

  const detail = defineResource<[unknown], Tree>(table, client, (id) => ({
    queryKey: ["sync", name, "get", id == null ? null : String(id)],
    queryFn: id == null ? skipToken : ({ signal }: { signal: AbortSignal }) => load(id, signal),
    knownData() {
      const row = rowTable.find(id);
      return row?.confirmed ?? row?.shown ?? undefined;
    },
  }));
  rows.in(detail as never);
  return (id) => {
    if (isObject(id))
      throw new TypeError(`sync: pass ${name}.get the row's ${keyField}, and not the row.`);
    const isNumberAsText = table.options.idType === Number && /^\d{1,15}$/.test(String(id));
    return detail(isNumberAsText ? Number(id) : id);
  };
}

/** The rows of a table that a query's first page would have, for as long as that has not loaded. */
class KnownRows {
  /** What has been worked out since a row last changed, by query. */
  readonly #pages = new Map<string, Page | undefined>();
  readonly #confirmed = new WeakMap<Row, unknown>();

  constructor(private readonly table: Table) {
    table.rowTable.observe((row) => {
      const confirmed = table.rowTable.has(row) ? row.confirmed : undefined;
      // The edits in flight are put on top later. They only decide here whether there is anything to show.
      const isNews = confirmed !== this.#confirmed.get(row);
      this.#confirmed.set(row, confirmed);
      for (const [key, page] of this.#pages)
        if (isNews || !page?.rows.length) this.#pages.delete(key);
    });
  }

  pageFor(query: Query): Page | undefined {
    const key = stringify(query);
    if (!this.#pages.has(key)) this.#pages.set(key, this.#find(query));
    return this.#pages.get(key);
  }

  #find({ where = {}, order, page, size = DEFAULT_PAGE_SIZE }: Query): Page | undefined {
    const { table } = this;
    const { rowTable } = table;
    const matches = matcherOf(table, where, { ifLacking: false });
    const ref = table.refs.find(({ field }) => where[field] != null);
    const candidates = ref ? ref.index.rowsWith(where[ref.field]) : [...rowTable.rows.values()];
    const rows: Tree[] = candidates.flatMap(({ confirmed }) =>
      confirmed && matches(confirmed) ? [confirmed] : [],
    );
    const hasNewRow = [...rowTable.edited].some(({ shown }) => shown && matches(shown));
    if (!rows.length && !hasNewRow && !idHooks?.holdsTempId(where)) return undefined;
    if (order) rows.sort(comparatorOf(order));
    const hasMore = !!page && rows.length > size;
    return { rows: hasMore ? rows.slice(0, size) : rows, count: null, hasMore };
  }
}

/** The same `where` and `order` that make the request also place the edited rows. */
function rulesFor(
  table: Table,
  { where, order, page, size, params }: Query,
): Partial<BindingOptions> {
  const pageOf = (data: Tree): { size: number; hasPrevious: boolean } => {
    const { rows, hasMore } = data as unknown as Page;
    return {
      size: hasMore ? rows.length : Math.max(size ?? Infinity, rows.length),
      hasPrevious: page! > 1,
    };
  };
  return {
    where: matcherOf(table, where, { ifLacking: false }),
    order: order && comparatorOf(order),
    grows: () => !params,
    isSearch: !!params,
    ...(page && { size: Infinity, page: pageOf, count: ["count"] }),
    countName: stringify([where, params]),
  } as Partial<BindingOptions>;
}

export function defineList(
  table: Table,
  client: ResourceOptions["client"],
): (query?: unknown) => ListEntry<Tree> {
  let known: KnownRows | undefined;
  const list = defineResource<[Query], Page>(table, client, (query) => ({
    queryKey: ["sync", table.name, "list", query],
    queryFn: ({ signal }: { signal: AbortSignal }) => loadRows(table, query, signal),
    knownData() {
      const isFirstPage = (query.page ?? 1) === 1 && !query.params;
      known ??= new KnownRows(table);
      return isFirstPage || idHooks?.holdsTempId(query.where) ? known.pageFor(query) : undefined;
    },
    group: stringify(Object.entries(query.where ?? {}).sort()),
    placeholderData: (previous: unknown) => previous,
  }));
  const forEntry = (query: Query): Partial<BindingOptions> => rulesFor(table, query);
  table.rows.in(list as never, { path: "rows", forEntry } as never);

  const listEntries = new WeakMap<object, ListEntry<Tree>>();
  return (given) => {
    if (DEV) warnOfUnknown(`${table.name}.list`, given, "where order page size params");
    const query = readQuery(table, given);
    const entry = list(query);
    return ensure(listEntries, entry, () => listEntryOf(entry, query));
  };
}

/** An entry whose `data` is just the rows of a page. */
function listEntryOf(entry: Entry<Page>, query: Query): ListEntry<Tree> {
  const own = {
    get data() {
      return entry.data?.rows;
    },
    get count() {
      const { data, isPlaceholder } = entry;
      return query.page || isPlaceholder ? (data?.count ?? undefined) : data?.rows.length;
    },
    get hasMore() {
      return entry.data?.hasMore ?? false;
    },
    get validate() {
      return new Proxy(entry.validate.rows, { apply: (_, __, [item]) => entry.validate(item) });
    },
    load: async () => (await entry.load()).rows,
    produce: (recipe: (rows: unknown) => unknown) =>
      entry.produce((page) => void recipe(page.rows)),
    receive(news: Tree[] | ((rows: unknown) => unknown)) {
      if (typeof news === "function") entry.receive((page) => news(page.rows));
      else entry.receive({ count: news.length, hasMore: false, ...entry.data, rows: news });
    },
  };
  const get = (_: object, key: string): unknown => {
    const value = ((key in own ? own : entry) as Tree)[key];
    return key === "subscribe" ? (value as () => void).bind(entry) : value;
  };
  return new Proxy(own, { get }) as unknown as ListEntry<Tree>;
}
