/** An issue tracker with every feature at once: collections, temporary ids, an outbox and a stored cache. */
import { create, tempId, utils } from "marea";
import { outbox } from "marea/outbox";
import { collection, keepCache, resource } from "marea/query";
import { PAGE_SIZE, addToSummary } from "./server.js";

function api(method, url, { signal, uuid }, body) {
  const headers = uuid && { "idempotency-key": uuid };
  return utils.json(fetch(url, { method, headers, signal, body: JSON.stringify(body) }));
}

const newestFirst = (a, b) => b.id - a.id;

/** Each action's payload has a number `edit`, by which the test follows it to the server. */
const handlersFor =
  (issues) =>
  ({ actions: { io, pending } }) => ({
    *add({ edit, name }, task) {
      const id = tempId(task, Number);
      const fields = { name, title: 0, status: "open", likes: 0 };
      yield issues.add({ id, ...fields });
      return issues(id).confirm(
        yield* io((task) => api("POST", "/issues", task, { edit, ...fields })),
      );
    },
    *change({ edit, id, fields }) {
      yield issues(id).produce((row) => Object.assign(row, pending(fields)));
      const saved = yield* io((task) => api("PATCH", `/issues/${id}`, task, { edit, ...fields }));
      return issues(id).confirm(saved);
    },
    *renameWithoutAnswer({ edit, id, title }) {
      yield issues(id).produce((row) => (row.title = pending(title)));
      yield* io((task) => api("PATCH", `/issues/${id}`, task, { edit, title }));
    },
    *like({ edit, id }) {
      yield issues(id).produce((row) => (row.likes = pending(row.likes + 1)));
      yield* io((task) => api("POST", `/issues/${id}/likes`, task, { edit }));
    },
    *remove({ edit, id }) {
      yield issues(id).remove();
      yield* io((task) => api("DELETE", `/issues/${id}`, task, { edit }));
    },
  });

export function start({ hasVersions, keepsRefused, share = true, lane, keepsCache = true }) {
  const list = resource((status) => ({
    queryKey: ["issues", status],
    queryFn: (load) => api("GET", `/issues?status=${status}`, load),
  }));
  const issues = collection(hasVersions ? { version: "version" } : {}).in(list, {
    where: (row, status) => row.status === status,
    order: newestFirst,
  });
  const page = resource((number) => ({
    queryKey: ["page", number],
    queryFn: (load) => api("GET", `/pages/${number}`, load),
  }));
  const summary = resource(() => ({
    queryKey: ["summary"],
    queryFn: (load) => api("GET", "/summary", load),
  }));
  issues.totals(summary, addToSummary).in(page, {
    path: "rows",
    order: newestFirst,
    grows: (number) => number === 1,
    size: PAGE_SIZE,
    count: "count",
  });
  const store = create.store({ model: {}, controller: create.controller(handlersFor(issues)) });
  const box = outbox(store, {
    key: "issues",
    version: 1,
    actions: ["add", "change", "renameWithoutAnswer", "like", "remove"],
    share,
    lane,
    refused: keepsRefused ? "keep" : undefined,
  });
  const cache = keepsCache ? keepCache({ key: "issues", version: 1 }) : undefined;

  const open = list("open");
  const closed = list("closed");
  let isReady = false;
  void Promise.all([box.ready, cache?.ready]).then(() => {
    isReady = true;
    for (const entry of [open, closed, page(1), page(2), summary()]) entry.subscribe(() => {});
  });

  return {
    dispatch: store.dispatch,
    refetch: () => [list, page, summary].forEach((resource) => resource.invalidate()),
    push: ({ row, isGone }) => (isGone ? issues.forget(row.id) : issues.receive(row)),
    /** What a view would show now. */
    lists: () => isReady && { open: open.data, closed: closed.data },
    figures: () =>
      isReady && { first: page(1).data, second: page(2).data, summary: summary().data },
    isBusy: () => box.items.length > 0 || open.validate.contains(),
  };
}
