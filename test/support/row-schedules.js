/**
 * A collection against a model of a plain REST server, which makes ids, filters and sorts, has a second
 * user, refuses some writes, and delays each request and each answer on its own. It needs no DOM.
 */
import { QueryClient } from "@tanstack/query-core";
import { create, realId, tempId } from "marea";
import { collection, resource } from "marea/query";

const STATUSES = ["open", "closed"];
const newestFirst = (a, b) => b.id - a.id;
const drain = () => new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(resolve));

function expect(holds, what) {
  if (!holds) throw new Error(`Wrong: ${what}.`);
}

class Server {
  rows = [1, 2, 3].map((id) => ({
    id,
    name: `seed ${id}`,
    status: STATUSES[id % 2],
    likes: [],
    theirs: 0,
  }));
  #ids = 3;
  #requests = [];

  get open() {
    return this.#requests.filter(({ isOver, signal }) => !isOver && !signal?.aborted);
  }

  find = (id) => this.rows.find((row) => row.id === id);
  list = (status) => this.rows.filter((row) => row.status === status).sort(newestFirst);
  add = (fields) => this.rows[this.rows.push({ ...fields, id: ++this.#ids }) - 1];

  /** `act` has the server carry it out, and `answer` hands the page what it said then. */
  request(work, signal) {
    return new Promise((resolve, reject) => {
      const one = {
        signal,
        act: () => (one.said ??= structuredClone({ value: work() })),
        answer: () => ((one.isOver = true), resolve(one.act().value)),
        fail: () => ((one.isOver = true), reject(new Error("Refused."))),
      };
      this.#requests.push(one);
    });
  }
}

function makePage(server, refetch) {
  const client = new QueryClient({
    defaultOptions: { queries: { retry: false, gcTime: Infinity } },
  });
  const get = (name, read) =>
    resource(
      (argument) => ({
        queryKey: [name, argument],
        queryFn: ({ signal }) => server.request(() => read(argument), signal),
      }),
      { client, refetch },
    );
  const list = get("list", (status) => ({ items: server.list(status) }));
  const detail = get("detail", (id) => server.find(id) ?? null);
  const rows = collection()
    .in(list, { path: "items", where: (row, status) => row.status === status, order: newestFirst })
    .in(detail);

  const controller = create.controller(({ actions: { io, pending } }) => {
    const send = (work) => io(() => server.request(work));
    const change = (id, edit) =>
      send(() => (server.find(id) && edit(server.find(id)), server.find(id)));
    return {
      *add({ n }, task) {
        const [id, fields] = [
          tempId(task, Number),
          { name: `mine ${n}`, status: "open", likes: [], theirs: 0 },
        ];
        yield rows.add({ id, ...fields });
        return rows(id).confirm(yield* send(() => server.add(structuredClone(fields))));
      },
      *like({ id, n }) {
        yield rows(id).produce((row) => row.likes.push(pending(n)));
        yield* change(id, (row) => row.likes.push(n));
      },
      *move({ id, status }) {
        yield rows(id).produce((row) => (row.status = pending(status)));
        return rows(id).confirm(yield* change(id, (row) => (row.status = status)));
      },
      *remove({ id }) {
        yield rows(id).remove();
        yield* send(() => void (server.rows = server.rows.filter((row) => row.id !== id)));
      },
    };
  });
  return {
    client,
    list,
    detail,
    rows,
    store: create.store({ model: {}, controller, isolated: true }),
  };
}

/** What must hold in every frame. `actions` are this user's, oldest first. */
function checkFrame({ list, detail }, actions) {
  const lists = STATUSES.map((status) => list(status).data?.items);
  const shown = lists.flatMap((items) => items ?? []);
  const copies = [...shown, detail(1).data].filter(Boolean);
  expect(new Set(shown.map(({ name }) => name)).size === shown.length, "a row shows twice");
  expect(
    copies.every(({ likes }) => new Set(likes).size === likes.length),
    "an edit counts twice",
  );
  lists.forEach((items, i) =>
    expect(!items?.some(({ status }) => status !== STATUSES[i]), "a row is in the wrong list"),
  );

  const flying = actions.filter(({ outcome }) => !outcome);
  for (const { kind, name, n, status } of flying) {
    const later = actions.filter(
      (other) => other.name === name && other.n > n && other.outcome?.status !== "failed",
    );
    const own = copies.filter((row) => row.name === name);
    if (kind === "remove") expect(!own.length, "a removed row shows");
    if (
      later.some((other) => other.kind === "remove" || (other.kind === "move" && kind !== "like"))
    )
      continue;
    if (kind === "like")
      expect(
        own.every(({ likes }) => likes.includes(n)),
        "a like in flight is missing",
      );
    const home = lists[STATUSES.indexOf(kind === "add" ? "open" : status)];
    const isRemoved = actions.some((other) => other.name === name && other.kind === "remove");
    if (kind !== "like" && home && !isRemoved)
      expect(
        home.some((row) => row.name === name),
        "a row in flight is missing",
      );
  }
}

async function run(isOpenAtFirst, steps) {
  const [server, actions, stops] = [new Server(), [], []];
  const page = makePage(server, true);
  const { client, list, detail, rows, store } = page;
  const entries = [list("closed"), list("open"), detail(1)];
  let wrong;
  const check = () => {
    try {
      checkFrame(page, actions);
    } catch (error) {
      wrong ??= error;
    }
  };
  // A view looks a microtask after it has been told.
  const view = () =>
    entries[stops.length] &&
    stops.push(entries[stops.length].subscribe(() => queueMicrotask(check)));
  const rest = async () => {
    for (let count = 0; await drain(), server.open.length; count++) {
      expect(count < 200, "it keeps loading");
      server.open[0].answer();
    }
  };
  const dispatch = (kind, action) => {
    actions.push(Object.assign(action, { kind }));
    const stop = store.observe(({ type, action: [, payload] = [], outcome }) => {
      if (type === "end" && payload.n === action.n) stop((action.outcome = outcome));
    });
    store.dispatch([kind, { ...action }]);
  };

  try {
    for (let i = 0; i < (isOpenAtFirst ? 3 : 1); i++) view();
    await rest();
    for (const [n, { kind, pick }] of steps.entries()) {
      const one = (items) => items[pick % items.length];
      const row = one(STATUSES.flatMap((status) => list(status).data?.items ?? []));
      const request = one(server.open);
      const theirs = one(server.rows);
      if (kind === "add") dispatch(kind, { n, name: `mine ${n}` });
      else if (/like|move|remove/.test(kind) && row) {
        dispatch(kind, {
          n,
          name: row.name,
          id: realId(row.id),
          status: STATUSES[+(row.status === "open")],
        });
      } else if (kind === "they add")
        server.add({ name: `theirs ${n}`, status: one(STATUSES), likes: [], theirs: 0 });
      else if (kind === "they edit" && theirs) theirs.theirs++;
      else if (kind === "push" && theirs) rows.receive(structuredClone(theirs));
      else if (kind === "view") view();
      else if (kind === "reload") one(entries).invalidate();
      else if (kind === "act" || kind === "answer") request?.[kind]();
      else if (request && !request.signal && kind === "lose") request.fail(request.act());
      else if (request && !request.signal && kind === "refuse") request.fail();
      if (kind.startsWith("they")) for (const resource of [list, detail]) resource.invalidate();
      await drain();
      check();
    }

    while (view());
    await rest();
    if (wrong) throw wrong;
    const print = (data) =>
      JSON.stringify(data ?? null, ["id", "name", "status", "likes", "theirs"]);
    for (const status of STATUSES)
      expect(
        print(list(status).data.items) === print(server.list(status)),
        `at rest, the ${status} list differs from the server's`,
      );
    expect(
      print(detail(1).data) === print(server.find(1)),
      "at rest, the detail differs from the server's",
    );
  } finally {
    for (const stop of stops) stop();
    store.dispose();
    client.clear();
  }
}

export function rowSchedules(fc) {
  const kinds = [
    ...[
      "add",
      "like",
      "like",
      "move",
      "move",
      "remove",
      "they add",
      "they edit",
      "push",
      "view",
      "reload",
    ],
    ...["act", "act", "answer", "answer", "answer", "answer", "refuse", "lose"],
  ];
  const step = fc.record({ kind: fc.constantFrom(...kinds), pick: fc.nat(11) });
  return fc.asyncProperty(
    fc.boolean(),
    fc.array(step, { minLength: 4, maxLength: 30, size: "max" }),
    run,
  );
}
