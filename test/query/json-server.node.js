import assert from "node:assert/strict";
import { once } from "node:events";
import { it } from "node:test";
import { QueryClient } from "@tanstack/query-core";
import jsonServer from "json-server";
import { IoError, create, utils } from "marea";
import { resource } from "marea/query";

async function startServer(t) {
  const articles = ["a", "b", "c"].map((slug, i) => ({ id: i + 1, slug, likes: 0 }));
  const router = jsonServer.router({ articles, comments: [] });
  const server = jsonServer.create().use(router).listen(0, "127.0.0.1");
  await once(server, "listening");
  t.after(() => (server.closeAllConnections(), server.close()));
  return async (route, signal, body) => {
    const [method, path] = route.split(" ");
    const url = `http://127.0.0.1:${server.address().port}${path}`;
    const headers = { "content-type": "application/json" };
    const response = await fetch(url, { method, signal, headers, body: JSON.stringify(body) });
    if (!response.ok) throw new IoError(response.status);
    return response.json();
  };
}

it("keeps a list, a detail and new rows right against a server that makes its own ids", async (t) => {
  t.mock.method(console, "error", () => {});
  const api = await startServer(t);
  const client = new QueryClient();
  t.after(() => client.clear());
  const get = (name, path) =>
    resource(
      (id) => ({ queryKey: [name, id], queryFn: ({ signal }) => api(`GET ${path(id)}`, signal) }),
      { client },
    );
  const article = get("article", (id) => `/articles/${id}`);
  const comments = get("comments", (id) => `/comments?articleId=${id}`);
  const feed = resource.infinite(
    () => ({
      queryKey: ["feed"],
      queryFn: ({ signal, pageParam }) => api(`GET /articles?_limit=2&_page=${pageParam}`, signal),
      initialPageParam: 1,
      getNextPageParam: (last, _, page) => (last.length < 2 ? null : page + 1),
    }),
    { client },
  );

  const controller = create.controller(({ actions: { io, pending } }) => ({
    *like({ id, path = `/articles/${id}` }) {
      yield article(id).produce((draft) => (draft.likes = pending(draft.likes + 1)));
      yield feed.produce((draft) => {
        for (const row of draft.pages.flat()) if (row.id === id) row.likes = pending(row.likes + 1);
      });
      yield* io(({ signal }) =>
        api(`PATCH ${path}`, signal, { likes: article(id).data.likes + 1 }),
      );
    },
    *comment(text, { once }) {
      const id = once(utils.pk);
      yield comments(3).produce((draft) => draft.push(pending({ id, text })));
      yield* io(({ signal }) => api("POST /comments", signal, { articleId: 3, text }));
    },
  }));
  const store = create.store({ model: {}, controller });
  const loadAll = () => Promise.all([article(3), feed(), comments(3)].map((entry) => entry.load()));
  const screen = () => [
    article(3).data.likes,
    feed()
      .data.pages.flat()
      .map((row) => row.likes),
    comments(3).data.map((row) => row.text),
  ];

  await loadAll();
  await feed().more();
  store.dispatch(["like", { id: 3 }]);
  store.dispatch(["comment", "first"]);
  const expected = [1, [0, 0, 1], ["first"]];
  assert.deepEqual(screen(), expected);
  await loadAll();
  assert.deepEqual(screen(), expected);
  await store.settled();

  const refused = store.dispatch(["like", { id: 3, path: "/articles/9" }]);
  assert.deepEqual(screen(), [2, [0, 0, 2], ["first"]]);
  await refused;
  await loadAll();
  assert.deepEqual(
    [screen(), comments(3).data[0].id, store.model.errors.map(({ type }) => type)],
    [expected, 1, [404]],
  );
});
