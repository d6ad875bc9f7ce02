/**
 * Invoices with lines, on one of several kinds of server. Each enforces its foreign keys, removes an
 * invoice's lines with it, and notes who wrote what.
 *
 * | Kind             | Checks                   | Idempotency keys | Tidies           |
 * | ---------------- | ------------------------ | ---------------- | ---------------- |
 * | versioned        | `version` in `If-Match`  | yes              | no               |
 * | stamped          | `updatedAt` in `If-Match` | no              | no               |
 * | stampedUnchecked | nothing                  | no               | trims and rounds |
 * | plain            | nothing                  | no               | trims and rounds |
 */
export const editIdOf = (uuid) => uuid.slice(0, -8);

export class Server {
  tables = { invoices: new Map(), lines: new Map() };
  /** `{ page, edit, kind, table, before, after, time }` for each write that was carried out. */
  writes = [];
  #answers = new Map();
  #nextId = 1;

  constructor({ clock, kind, push, refuses }) {
    Object.assign(this, { clock, kind, push, refuses });
    this.checks = kind === "versioned" || kind === "stamped";
    for (const name of ["i1", "i2", "i3"])
      this.#create({}, "invoices", { name, status: "a", amount: 1, tags: ["x"] });
    for (const [name, invoice] of [
      ["l1", 1],
      ["l2", 1],
      ["l3", 2],
    ])
      this.#create({}, "lines", { name, invoice, amount: 1 });
  }

  hasGivenOut(id) {
    return id > 0 && id < this.#nextId;
  }

  tidy(value) {
    if (this.checks) return value;
    if (typeof value === "string") return value.trim();
    return typeof value === "number" ? Math.round(value) : value;
  }

  /** A row as the server gives it out. */
  present(table, row) {
    if (table === "lines") return row;
    const lines = [...this.tables.lines.values()].filter(({ invoice }) => invoice === row.id);
    return { ...row, lines, total: lines.reduce((sum, { amount }) => sum + amount, 0) };
  }

  list(table, { where = {}, order = "id", page, size }) {
    const fits = (row) =>
      Object.entries(where).every(([field, value]) => `${row[field]}` === `${value}`);
    const rows = [...this.tables[table].values()]
      .filter(fits)
      .map((row) => this.present(table, row));
    if (order === "-id") rows.reverse();
    if (!page) return rows;
    return {
      rows: rows.slice((page - 1) * size, page * size),
      count: rows.length,
      hasMore: page * size < rows.length,
    };
  }

  serve = (request) => {
    const { method, path, headers, query } = request;
    const [table, id] = path;
    const row = this.tables[table].get(Number(id));
    if (method === "GET" && id) return row ? [200, this.present(table, row)] : [404, {}];
    if (method === "GET") {
      const { paging = "", ...where } = query;
      const [order, page, size] = paging.split(",");
      return [200, this.list(table, { where, order, page: Number(page), size: Number(size) })];
    }
    if (this.kind !== "versioned") return this.#write(request, row);
    const key = headers.get("idempotency-key");
    if (!this.#answers.has(key)) this.#answers.set(key, this.#write(request, row));
    return this.#answers.get(key);
  };

  #write(request, row) {
    const { method, path, headers, body } = request;
    const [table, id, command] = path;
    if (this.refuses()) return [422, { [Object.keys(body ?? {})[0] ?? "base"]: ["Refused."] }];
    if (body?.invoice && !this.tables.invoices.has(body.invoice))
      return [422, { invoice: ["No such invoice."] }];
    if (!id) return [201, this.#create(request, table, body)];
    if (!row) return [404, {}];
    const version = this.kind === "versioned" ? row.version : row.updatedAt;
    if (this.checks && headers.get("if-match") !== `"${version}"`) return [412, {}];
    if (command)
      return [
        200,
        this.#save(request, "command", table, row, { timesSent: (row.timesSent ?? 0) + 1 }),
      ];
    if (method === "PATCH") return [200, this.#save(request, "update", table, row, body)];

    const before = this.present(table, row);
    for (const line of before.lines ?? []) this.tables.lines.delete(line.id);
    this.tables[table].delete(row.id);
    this.#note(request, { kind: "remove", table, before });
    this.push({ table, row, isGone: true });
    return [204];
  }

  #create(request, table, fields) {
    return this.#save(request, "create", table, { id: this.#nextId++ }, fields);
  }

  #save(request, kind, table, before, fields) {
    const tidied = Object.entries(fields).map(([field, value]) => [field, this.tidy(value)]);
    const updatedAt = new Date(this.writes.length * 500).toJSON().replace(".000", "");
    const version = this.kind === "versioned" && { version: (before.version ?? 0) + 1 };
    const after = { ...before, ...Object.fromEntries(tidied), updatedAt, ...version };
    this.tables[table].set(after.id, after);
    this.#note(request, { kind, table, before, after });
    if (request.page) this.push({ table, row: after });
    return this.present(table, after);
  }

  #note({ page, headers, leftAt, readAt }, write) {
    const edit = headers && editIdOf(headers.get("idempotency-key"));
    const isFromClosedPage = page?.isClosed;
    this.writes.push({
      ...write,
      isFromClosedPage,
      page,
      edit,
      leftAt,
      readAt,
      time: this.clock.now,
    });
  }
}
