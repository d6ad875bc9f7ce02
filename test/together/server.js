export const PAGE_SIZE = 2;
export const SEED_COUNT = 3;

/** The summary has a figure for each row, so that a test can tell which edit was counted twice. */
export function addToSummary(summary, { name, likes }, sign) {
  summary[name] ??= { rows: 0, likes: 0 };
  summary[name].rows += sign;
  summary[name].likes += sign * likes;
}
/** The tracker's server. It makes ids, honours idempotency keys, and pushes each change. */
export class Server {
  rows = [3, 2, 1].map((id) => ({
    id,
    name: `seed ${id}`,
    title: 0,
    status: id === 2 ? "closed" : "open",
    likes: 0,
    version: 1,
  }));
  /** The numbers of the edits that it has carried out, in order, and of those that it has refused. */
  saved = [];
  refused = new Set();
  urls = [];
  #lastId = SEED_COUNT;
  #receipts = new Map();

  constructor({ push, refuses }) {
    this.push = push;
    this.refuses = refuses;
  }

  serve = (request) => {
    const { method, url, headers } = request;
    this.urls.push(url);
    if (method === "GET") return [200, this.#read(request)];
    const key = headers.get("idempotency-key");
    if (!this.#receipts.has(key)) this.#receipts.set(key, structuredClone(this.#write(request)));
    return this.#receipts.get(key);
  };

  get summary() {
    const summary = {};
    for (const row of this.rows) addToSummary(summary, row, 1);
    return summary;
  }

  page(number) {
    const rows = this.rows.slice((number - 1) * PAGE_SIZE, number * PAGE_SIZE);
    return { rows, count: this.rows.length };
  }

  create(fields) {
    this.#lastId++;
    const row = { id: this.#lastId, ...fields, version: 1 };
    this.rows.unshift(row);
    this.push({ row });
    return row;
  }

  update(row, fields) {
    Object.assign(row, fields, { version: row.version + 1 });
    this.push({ row });
    return row;
  }

  #read({ path: [name, number], query }) {
    if (name === "summary") return this.summary;
    if (name === "pages") return this.page(Number(number));
    return this.rows.filter((row) => row.status === query.status);
  }

  #write({ method, path: [, id, likes], body: { edit, ...fields } }) {
    const row = this.rows.find((one) => String(one.id) === id);
    if (this.refuses(edit) || (id && !row)) {
      this.refused.add(edit);
      return [id && !row ? 404 : 422, {}];
    }
    this.saved.push(edit);
    if (!id) return [201, this.create(fields)];
    if (method !== "DELETE")
      return [200, this.update(row, likes ? { likes: row.likes + 1 } : fields)];
    this.rows.splice(this.rows.indexOf(row), 1);
    this.push({ row, isGone: true });
    return [200, {}];
  }
}
