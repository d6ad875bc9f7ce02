/**
 * A server with versions, idempotency keys and pushes, or with `isPlain` none of those. It trims
 * texts, stamps rows, and notes who wrote what.
 */
export const tidy = (value) => (typeof value === "string" ? value.trim() : value);

export class Server {
  rows = new Map();
  /** `{ user, kind, before, after }` for each write that was carried out. */
  writes = [];
  #removed = new Map();
  #answers = new Map();
  #nextId = 1;

  constructor({ clock, push, refuses, isPlain }) {
    Object.assign(this, { clock, push: isPlain ? () => {} : push, refuses, isPlain });
    for (const name of ["a", "b"])
      this.#create(undefined, { name, title: name, note: name + name, likes: 0 });
  }

  serve = (request) => {
    const { method, path, headers } = request;
    const row = this.rows.get(Number(path[1]));
    if (method === "GET" && !path[1])
      return [200, [...this.rows.values()].sort((a, b) => a.id - b.id)];
    if (method === "GET") return row ? [200, row] : [404, {}];
    if (this.isPlain) return this.#write(request, row);
    const key = headers.get("idempotency-key");
    if (!this.#answers.has(key)) this.#answers.set(key, this.#write(request, row));
    return this.#answers.get(key);
  };

  #write({ page, method, path, headers, body }, row) {
    const { user } = page;
    if (this.refuses()) return [422, { message: "Refused." }];
    if (path[2] === "restore") return this.#restore(user, Number(path[1]));
    if (!path[1]) return [201, this.#create(user, body)];
    if (!row) return [404, {}];
    if (path[2] === "like") return [200, this.#save(user, "like", row, { likes: row.likes + 1 })];
    if (!this.isPlain && headers.get("if-match") !== `"${row.version}"`) return [412, {}];
    if (method === "PATCH") return [200, this.#save(user, "update", row, body)];
    this.rows.delete(row.id);
    this.#removed.set(row.id, row);
    this.writes.push({ user, kind: "remove", before: row, time: this.clock.now });
    this.push({ row, isGone: true });
    return [204];
  }

  #create(user, fields) {
    return this.#save(user, "create", { id: this.#nextId++, version: 0 }, fields);
  }

  #restore(user, id) {
    if (this.rows.has(id)) return [200, this.rows.get(id)];
    const row = this.#removed.get(id);
    return row ? [200, this.#save(user, "restore", row, {})] : [404, {}];
  }

  #save(user, kind, before, fields) {
    const tidied = Object.entries(fields).map(([field, value]) => [field, tidy(value)]);
    const updatedAt = `write ${this.writes.length}`;
    const version = this.isPlain ? 1 : before.version + 1;
    const after = { ...before, ...Object.fromEntries(tidied), updatedAt, version };
    this.rows.set(after.id, after);
    this.writes.push({ user, kind, before, after, time: this.clock.now });
    if (user) this.push({ row: after });
    return after;
  }
}
