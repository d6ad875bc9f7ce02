/* global Marea */
/** A pretend REST server in memory, which makes the ids. It has a table for any path that it is asked for. */

const tables = {
  todos: [
    { id: "1", title: "File the taxes", done: false },
    { id: "2", title: "Water the plants", done: false },
  ],
  rows: [{ id: 1, title: "Mend the net" }],
  issues: [
    { id: 1, title: "The chart is upside down", status: "open" },
    { id: 2, title: "The bell rings at night", status: "closed" },
  ],
  users: [{ id: 0, name: "The first user" }],
};
let lastId = 2;

const refusal = (status, message, field) => Response.json({ message, field }, { status });

function list(name, { _sort, _order, _embed, _limit = Infinity, _page = 1, q = "", ...wanted }) {
  const withInner = (row) => ({
    ...row,
    [_embed]: (tables[_embed] ?? []).filter((inner) => inner[`${name.slice(0, -1)}Id`] === row.id),
  });
  const found = tables[name]
    .filter(
      (row) =>
        JSON.stringify(row).includes(q) &&
        Object.keys(wanted).every((key) => String(row[key]) === wanted[key]),
    )
    .sort((a, b) => (_sort ? (a[_sort] - b[_sort]) * (_order === "desc" ? -1 : 1) : 0))
    .map((row) => (_embed ? withInner(row) : row));
  return found.slice((_page - 1) * _limit || 0, _page * _limit);
}

function act(method, { pathname, searchParams }, text) {
  const [, name, id] = pathname.split("/");
  const rows = (tables[name] ??= []);
  const body = text?.startsWith?.("{") ? JSON.parse(text) : { text };
  const row = rows.find((row) => String(row.id) === id);

  if (body.done && body.title?.includes("taxes")) return refusal(422, "The taxes are never done.");
  if (body.email && rows.some(({ email }) => email === body.email))
    return refusal(409, "That address is taken.", "email");
  if (method === "GET" && !id) return Response.json(list(name, Object.fromEntries(searchParams)));
  if (method === "POST" || (method === "PUT" && !row))
    return Response.json(rows[rows.push({ id: ++lastId, ...body }) - 1]);
  if (!row) return refusal(404, "There is no such row.");
  if (method === "DELETE") rows.splice(rows.indexOf(row), 1);
  return Response.json(method === "GET" ? row : Object.assign(row, body));
}

export function createServer(onRefusal) {
  const settings = {};
  return {
    configure(next) {
      const wasOffline = !!settings.isOffline;
      Object.assign(settings, next);
      if (wasOffline === settings.isOffline) return;
      Object.defineProperty(navigator, "onLine", {
        configurable: true,
        value: !settings.isOffline,
      });
      dispatchEvent(new Event(settings.isOffline ? "offline" : "online"));
    },

    async fetch(url, { method = "GET", body, signal } = {}) {
      const isRefused = method !== "GET" && settings.refuses && !settings.isOffline;
      if (isRefused) onRefusal((settings.refuses = false));
      await Marea.utils.sleep(settings.delay, signal);
      if (settings.isOffline) throw new DOMException("There is no network.", "NetworkError");
      return isRefused
        ? refusal(422, "The server refused that.")
        : act(method, new URL(url, location.href), body);
    },
  };
}
