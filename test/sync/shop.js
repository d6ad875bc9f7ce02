/** Customers, invoices and lines on a REST server in memory, which checks nothing and trims texts. */
import { collection } from "marea/query";
import { mergeSets, mergeText, rest, sync } from "marea/sync";
import { afterTest, mount, text, tick } from "../support/index.js";
import { freshClient } from "../support/server.js";

export const refusalOf =
  (body, status = 400) =>
  () =>
    Response.json(body, { status });
export const loseAnswer = (act) => {
  act();
  throw new TypeError("Failed to fetch");
};
export const loseRequest = () => Promise.reject(new TypeError("Failed to fetch"));
/** Holds a write until `gate` opens, and then carries it out. */
export const after = (gate) => (act) => gate.promise.then(act);

export class ShopServer {
  customers = [{ id: 1, name: "Ferry" }];
  invoices = [1, 2].map((id) => ({
    id,
    customer: 1,
    title: `invoice ${id}`,
    status: "draft",
    notes: "pay in ten days",
    tags: ["a"],
  }));
  lines = [1, 2].map((id) => ({ id, invoice: 1, position: id, price: id * 10 }));
  /** Each request, and each write, as a text. */
  requests = [];
  writes = [];
  /** Each function stands in for one write. It is given a function that carries the write out. */
  next = [];
  /** Stands in for every request, if it is set. */
  intercept;
  sentCount = 0;
  readingCount = 0;
  #lastId = 10;

  find = (table, id) => this[table].find((row) => row.id === Number(id));
  change = (table, id, fields) => Object.assign(this.find(table, id), fields);

  add(table, fields) {
    this[table].push({ id: ++this.#lastId, ...fields });
    return this[table].at(-1);
  }

  #present(table, row) {
    if (table !== "invoices") return row;
    const lines = this.lines
      .filter(({ invoice }) => invoice === row.id)
      .sort((a, b) => a.position - b.position);
    const total = lines.reduce((sum, { price }) => sum + price, 0);
    return { ...row, lines, total, customerName: this.find("customers", row.customer)?.name };
  }

  #act(method, [table, id, command], body) {
    const trim = (_, value) => (typeof value === "string" ? value.trim() : value);
    const fields = typeof body === "string" ? JSON.parse(body, trim) : {};
    const answer = (row) => Response.json(this.#present(table, row));
    if (!id && method === "GET")
      return Response.json(this[table].map((row) => this.#present(table, row)));
    if (!id) return answer(this.add(table, fields));
    const row = this.find(table, id);
    if (!row) return Response.json({ detail: "Not found." }, { status: 404 });
    if (command) this.sentCount++;
    if (method !== "DELETE")
      return answer(Object.assign(row, command ? { status: "sent" } : fields));
    this[table] = this[table].filter((other) => other !== row);
    this.invoices = this.invoices.filter(({ customer }) => this.find("customers", customer));
    this.lines = this.lines.filter(({ invoice }) => this.find("invoices", invoice));
    return new Response(null, { status: 204 });
  }

  fetch = async (url, init) => {
    const { method, body } = init;
    const act = () => this.#act(method, url.split("?")[0].slice(1).split("/"), body);
    const line = [method, url, body].filter(Boolean).join(" ");
    this.requests.push(line);
    if (method !== "GET") this.writes.push(line);
    const standIn = this.intercept ?? (method !== "GET" && this.next.shift());
    return this.#withText(await (standIn ? standIn(act, { url, ...init }) : act()));
  };

  /** Reads the body in advance, since that takes a browser any number of tasks. */
  async #withText(response) {
    this.readingCount++;
    const body = await response.text();
    this.readingCount--;
    const { ok, status, headers, url, redirected } = response;
    return { ok, status, headers, url, redirected, text: async () => body };
  }
}

/** `invoices` adds to that table's options. Pass `server` to be a second user. */
export async function setUpShop({
  server = new ShopServer(),
  readFirst = true,
  invoices,
  options,
  shows = true,
} = {}) {
  const client = options?.storage?.client ?? freshClient({ staleTime: Infinity });
  const table = (name) => ({
    rows: collection(),
    server: rest(`/${name}`, { fetch: server.fetch, readFirst }),
    idType: Number,
    cache: { client },
  });
  const db = sync(
    {
      customers: table("customers"),
      invoices: {
        ...table("invoices"),
        refs: { customer: { table: "customers", cascade: true } },
        embeds: { lines: { table: "lines", order: "position" } },
        readOnly: ["total", "customerName"],
        merge: { tags: mergeSets, notes: mergeText },
        commands: { send: () => ({ status: "sent" }) },
        ...invoices,
      },
      lines: { ...table("lines"), refs: { invoice: { table: "invoices", cascade: true } } },
    },
    options,
  );
  afterTest(db.detach);
  await db.ready;

  /** Mounts a view, and gives a function that reads its text. */
  async function show(view) {
    const element = await mount({ view });
    await rested();
    return Object.assign(() => text(element), { element });
  }
  /** Waits until the requests that can end have ended. */
  async function rested() {
    for (let quietTicks = 0; quietTicks < 4; await tick()) {
      quietTicks = server.readingCount ? 0 : quietTicks + 1;
    }
  }
  const describe = ({ title, lines }) => `${title} [${lines.map(({ price }) => price)}]`;
  const view = () => [
    db.invoices.list({ order: "id" }).data?.map(describe).join(", "),
    db.customers.list().data && "",
  ];
  const screen = shows && (await show(view));
  return { db, server, client, screen, show, rested };
}
