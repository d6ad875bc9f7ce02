/** One of each thing that a view can read, on a server whose writes a schedule answers by hand. */
import { QueryClient } from "@tanstack/query-core";
import { IoError, create, each, html, isTempId, realId } from "marea";
import { history } from "marea/history";
import { collection, resource } from "marea/query";
import { sync } from "marea/sync";

/** A refetch loop ends here, so that it fails the test and does not hang the page. */
const MAX_LOADS = 2000;

class Server {
  rows = new Map([1, 2, 3].map((id) => [id, { id, version: 1, title: "a", cost: id }]));
  /** Each function answers one write, with a refusal if it is given `true`. */
  writes = [];
  loadCount = 0;
  failsLoads = false;
  #lastId = 3;

  async load(read) {
    this.loadCount++;
    if (this.loadCount > MAX_LOADS) await new Promise(() => {});
    if (this.failsLoads) throw new IoError(400, "No data.");
    return structuredClone(read([...this.rows.values()]));
  }

  write(act) {
    return new Promise((resolve) => this.writes.push(resolve)).then((isRefused) => {
      if (isRefused) throw new IoError(422, "Refused.");
      return act();
    });
  }

  find(id) {
    if (!this.rows.has(id)) throw new IoError(404);
    return this.rows.get(id);
  }

  save(fields, id = ++this.#lastId) {
    const old = this.rows.get(id);
    this.rows.set(id, { ...old, ...fields, id, version: (old?.version ?? 0) + 1 });
    return this.rows.get(id);
  }

  /** The functions that a table of `marea/sync` takes. */
  forTable = {
    read: async ({ id }) => this.find(id),
    list: () => this.load((all) => all),
    create: ({ fields }) => this.write(() => this.save(fields)),
    update: ({ id, fields, version }) =>
      this.write(() => {
        if (this.find(id).version !== version) throw new IoError(412);
        return this.save(fields, id);
      }),
    remove: ({ id }) => this.write(() => void this.rows.delete(id)),
  };
}

function makeStore(server) {
  const controller = create.controller(({ actions: { io, pending, produce } }) => ({
    *count() {
      yield produce((draft) => (draft.count = pending(draft.count + 1)));
      yield* io(() => server.write(() => {}));
    },
    choose: (id) => produce((draft) => (draft.chosenId = id)),
  }));
  return create.store({ model: { count: 0, chosenId: 1 }, controller });
}

export function startApp() {
  const server = new Server();
  const client = new QueryClient({ defaultOptions: { queries: { retry: false } } });
  const loading = (name, read, kind = resource, more = {}) =>
    kind(
      (...args) => ({
        queryKey: [name, ...args],
        queryFn: ({ pageParam }) => server.load((all) => read(all, pageParam, ...args)),
        ...more,
      }),
      { client },
    );
  const list = loading("list", (all) => ({ rows: all, count: all.length }));
  const detail = loading("detail", (_, __, id) => server.find(id));
  const total = loading("total", (all) => ({ sum: all.reduce((sum, row) => sum + row.cost, 0) }));
  const feed = loading(
    "feed",
    (all, page) => all.slice(page * 2, page * 2 + 2),
    resource.infinite,
    {
      initialPageParam: 0,
      getNextPageParam: (rows, _, page) => (rows.length < 2 ? null : page + 1),
    },
  );
  const rows = collection({ version: "version" })
    .in(list, { path: "rows", count: "count", order: (a, b) => a.id - b.id })
    .in(detail)
    .in(feed)
    .totals(total, (data, row, sign) => (data.sum += sign * row.cost));
  const db = sync({ notes: { rows, server: server.forTable, idType: Number, cache: { client } } });
  const store = makeStore(server);
  const steps = history(store);
  const resources = [list, detail, total, feed];

  const chosenId = () => store.model.chosenId;
  const titles = (notes = []) => notes.map(({ title }) => title).join("");
  const noteRow = (note) => html`${rows(note.id).data?.title}`;
  /** Each is one view. It gives a text, or a template with the text that this should show. */
  const views = {
    "a field of a model": () => store.model.count,
    "a mark in a model": () => store.validate.count.pending(),
    "a store's faults": () => store.model.errors.length,
    "a store's history": () => steps.canUndo,
    "a temporary id": () => `${isTempId(chosenId())} ${realId(chosenId())}`,
    "a list": () => titles(list().data?.rows),
    "a list's count": () => list().data?.count,
    "a list's marks": () => list().validate.rows[0].title.pending(),
    "an entry's status": () => `${list().status} ${list().error?.message}`,
    "a detail": () => detail(2).data?.title,
    "a total": () => total().data?.sum,
    "a feed": () => `${titles(feed().data?.pages.flat())} ${feed().hasMore}`,
    "one row": () => rows(1).data?.title,
    "one row, twice": () => `${rows(2).data?.title} ${rows(2).data?.cost}`,
    "the chosen row": () => rows(chosenId()).data?.title,
    "a confirmed row": () => rows(3).confirmed?.title,
    "a row's mark": () => rows(1).validate.title.pending(),
    "the rows of each": () => ({
      template: each(list().data?.rows ?? [], ({ id }) => id, noteRow),
      text: titles(list().data?.rows),
    }),
    "a table's list": () => titles(db.notes.list({ order: "-cost", page: 1, size: 2 }).data),
    "a table's count": () => db.notes.list({ where: { title: "a" }, page: 1 }).count,
    "a table's row": () => db.notes.get(3).data?.title,
    "a field's value": () => db.notes.field(1, "title").value,
    "a field's error": () => db.notes.field(1, "title").error,
    "a field's wait": () => db.notes.field(2, "title").pending,
    "a db's status": () => db.status,
    "a db's waiting edits": () => db.waiting.map(({ kind, isSent }) => kind + isSent).join(),
    "a db's refusals": () => db.refused.length,
    "a db's conflicts": () => db.conflicts.map(({ theirs }) => theirs.title).join(),
    "a db's history": () => `${db.canUndo} ${db.canRedo}`,
  };

  function stop() {
    db.detach();
    store.dispose();
    client.clear();
  }
  return { server, resources, list, feed, rows, db, store, steps, views, stop };
}
