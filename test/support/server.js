import { QueryClient } from "@tanstack/query-core";
import { resource } from "marea/query";
import { afterTest, gate, makeStore, mount, text, tick } from "./index.js";

export function freshClient(queries) {
  const client = new QueryClient({ defaultOptions: { queries: { retry: false, ...queries } } });
  afterTest(() => client.clear());
  return client;
}

/**
 * A list of rows with a count, and a server whose requests are moved on by hand: `act` has the
 * server carry one out, and `answer` hands the page its answer. Pages are two rows long.
 */
export function world({ paged, ...options } = {}) {
  const server = { likes: 0, rows: paged ? ["a", "b", "c"] : ["a"] };
  const [loads, writes] = [[], []];
  const request = (list, work, signal) => {
    const held = gate();
    const one = {
      signal,
      act: () => void (one.result ??= structuredClone(work())),
      answer: () => (one.act(), (one.ended = true), held.open(one.result)),
      fail: () => ((one.ended = true), held.fail()),
    };
    list.push(one);
    return held.promise;
  };

  const client = freshClient();
  const page = (from) => ({ likes: server.likes, rows: server.rows.slice(from, from + 2) });
  const list = (paged ? resource.infinite : resource)(
    (name = "main") => ({
      queryKey: ["list", name],
      queryFn: ({ signal, pageParam }) =>
        request(loads, () => (paged ? page(pageParam) : server), signal),
      initialPageParam: 0,
      getNextPageParam: (last, _, from) => (last.rows.length > 1 ? from + 2 : null),
    }),
    { client, ...options },
  );

  const handlers = ({ io, pending }) => ({
    *add({ row, everywhere }) {
      yield (everywhere ? list : list()).produce((draft) => {
        const first = draft.pages?.[0] ?? draft;
        first.likes = pending(first.likes + 1);
        if (!paged) first.rows.push(pending(row));
      });
      yield* io(() => request(writes, () => (paged || server.rows.push(row), ++server.likes)));
    },
  });
  const store = makeStore({}, handlers);
  const print = (data) => {
    const pages = data?.pages ?? [data];
    return data ? `${pages[0].likes} ${pages.flatMap(({ rows }) => rows).join("")}` : "…";
  };
  const open = () =>
    [...writes, ...loads].filter(({ ended, signal }) => !ended && !signal?.aborted);

  return {
    ...{ server, loads, writes, client, list, store, handlers, open },
    add: (row, everywhere) => store.dispatch(["add", { row, everywhere }]),
    async show(name) {
      const element = await mount({ view: () => print(list(name).data) });
      return Object.assign(() => text(element), { element });
    },
    /** Answers all that is open, until nothing is. */
    async rest(check) {
      for (await tick(); open().length; check?.()) await open()[0].answer();
    },
  };
}
