/* global Marea */
/** A pretend REST server in memory. It makes ids, checks versions, and has a table for any path. */
const LATENCY_MS = 600;

const PLACES = ["Bergen", "Brest", "Cádiz", "Cork", "Genoa", "Lisbon", "Porto"];
const REPLY = "The Moon pulls the sea towards it, and the Earth turns beneath the bulge.";

export const tables = {
  todos: [
    { id: 1, title: "Water the plants", done: false },
    { id: 2, title: "Mend the gate", done: false },
  ],
  rows: [{ id: 1, title: "Mend the net" }],
  notes: [{ id: 1, text: "Leave on the morning tide." }],
  issues: [
    { id: 1, version: 1, title: "The chart is upside down", status: "open" },
    { id: 2, version: 1, title: "The bell rings at night", status: "closed" },
  ],
  users: ["The skipper", "The navigator", "The cook"].map((name, index) => ({
    id: index + 1,
    name,
  })),
  accounts: [{ id: 1, email: "taken@example.com" }],
  expenses: Array.from({ length: 12 }, (_, index) => ({ id: index + 1, amount: 5 * (index + 1) })),
};

/** The answers that have been given, by idempotency key. */
const answers = new Map();

const refusal = (status, message, field) =>
  Response.json({ message, field, errors: field && { [field]: [message] } }, { status });

function streamReply() {
  const words = REPLY.split(" ");
  async function pull(stream) {
    await Marea.utils.sleep(200);
    if (words.length) stream.enqueue(new TextEncoder().encode(`${words.shift()} `));
    else stream.close();
  }
  return new Response(new ReadableStream({ pull }));
}

/** The routes that are no plain table. */
const ROUTES = {
  "POST /ask": streamReply,
  "POST /tokens": () => Response.json({ token: "new" }),
  "GET /search": ({ q }) =>
    Response.json(PLACES.filter((place) => place.toLowerCase().includes(q.toLowerCase()))),
  "GET /spent": () =>
    Response.json({ amount: tables.expenses.reduce((sum, { amount }) => sum + amount, 0) }),
};

/** Understands the parameters of json-server that the manual uses. */
function list(name, { _sort, _order, _embed, _limit = Infinity, _page = 1, q = "", ...wanted }) {
  const matches = (row) =>
    JSON.stringify(row).includes(q) &&
    Object.keys(wanted).every((key) => String(row[key]) === wanted[key]);
  const withChildren = (row) => {
    const isChild = (child) => child[`${name.slice(0, -1)}Id`] === row.id;
    return _embed ? { ...row, [_embed]: (tables[_embed] ?? []).filter(isChild) } : row;
  };
  const found = tables[name].filter(matches).map(withChildren);
  if (_sort) found.sort((a, b) => (a[_sort] - b[_sort]) * (_order === "desc" ? -1 : 1));
  return found.slice((_page - 1) * _limit || 0, _page * _limit);
}

function act(method, { pathname, searchParams }, headers, text) {
  const query = Object.fromEntries(searchParams);
  const route = ROUTES[`${method} ${pathname}`];
  if (route) return route(query);
  const [, name, id] = pathname.split("/");
  const rows = (tables[name] ??= []);
  const body = text?.startsWith?.("{") ? JSON.parse(text) : {};
  if (body.email && rows.some((row) => row.email === body.email && String(row.id) !== id))
    return refusal(409, "That address is taken.", "email");
  if (method === "GET" && !id) return Response.json(list(name, query));
  if (!id) {
    // The manual counts on the server not knowing the id 99.
    const lastId = Math.max(100, ...rows.map((row) => row.id));
    rows.push({ id: lastId + 1, version: 1, ...body });
    return Response.json(rows.at(-1));
  }
  const row = rows.find((row) => String(row.id) === id);
  if (!row) return refusal(404, `The server has nothing at ${pathname}.`);
  if (method === "GET") return Response.json(row);
  if (headers.has("if-match") && headers.get("if-match") !== `"${row.version}"`)
    return refusal(412, "That row has changed.");
  if (method === "DELETE") rows.splice(rows.indexOf(row), 1);
  return Response.json(Object.assign(row, body, { version: (row.version ?? 0) + 1 }));
}

export async function pretendFetch(url, { method = "GET", headers: given, body, signal } = {}) {
  const headers = new Headers(given);
  const key = method !== "GET" && headers.get("idempotency-key");
  await Marea.utils.sleep(LATENCY_MS, signal);
  if (answers.has(key)) return answers.get(key).clone();
  const response = act(method, new URL(url, location.href), headers, body);
  if (key && response.ok) answers.set(key, response.clone());
  return response;
}

/** As much of `XMLHttpRequest` as an upload needs. */
export class PretendRequest {
  upload = {};
  status = 201;
  #timer;

  open() {}

  getResponseHeader() {
    return null;
  }

  send() {
    let loaded = 0;
    this.#timer = setInterval(() => {
      this.upload.onprogress?.({ loaded: ++loaded, total: 20 });
      if (loaded < 20) return;
      this.abort();
      this.onload?.();
    }, 150);
  }

  abort() {
    clearInterval(this.#timer);
  }
}
