import { IoError } from "marea";
import { collection, resource } from "marea/query";
import { sync } from "marea/sync";
import { afterTest, tick } from "../support/index.js";
import { freshClient } from "../support/server.js";

/**
 * A `db` with the table `notes`, on a server in memory that checks versions. `requests` lists the
 * writes as text. A test can hold or fail the next request by putting a function in `server.next`.
 * With `hasVersions: false`, the server checks nothing, and stamps each save in `updatedAt`.
 */
export async function setUpNotes({ table, options, server: overrides, hasVersions = true } = {}) {
  const counter = hasVersions ? "version" : "updatedAt";
  const rows = new Map(
    [1, 2].map((id) => [id, { id, [counter]: 1, title: `note ${id}`, done: false }]),
  );
  const requests = [];
  let lastId = 2;
  const save = (id, fields) => {
    rows.set(id, { ...rows.get(id), ...fields, id, [counter]: (rows.get(id)?.[counter] ?? 0) + 1 });
    return rows.get(id);
  };
  async function admit(kind, { id, fields, version }) {
    requests.push(
      [kind, id, JSON.stringify(fields)].filter((part) => part && part !== "{}").join(" "),
    );
    await server.next.shift()?.();
    if (kind === "create") return;
    if (!rows.has(id)) throw new IoError(404, "It is gone.");
    if (version !== rows.get(id).version) throw new IoError(412);
  }
  const server = {
    next: [],
    read: async ({ id }) => rows.get(id),
    async create(request) {
      await admit("create", request);
      return save(++lastId, request.fields);
    },
    async update(request) {
      await admit("update", request);
      return save(request.id, request.fields);
    },
    async remove(request) {
      await admit("remove", request);
      rows.delete(request.id);
    },
    ...overrides,
  };
  const queryFn = async () => [...rows.values()];
  const client = freshClient({ staleTime: Infinity });
  const list = resource(() => ({ queryKey: ["notes"], queryFn }), { client });
  const notes = collection(hasVersions ? { version: "version" } : {}).in(list);
  const db = sync({ notes: { rows: notes, server, idType: Number, ...table } }, options);
  afterTest(db.detach);
  afterTest(list().subscribe(() => {}));
  await list().load();
  await tick();
  const titles = () =>
    list()
      .data.map(({ title }) => title)
      .join(", ");
  return { db, notes, list, rows, server, requests, titles, saveAsColleague: save };
}

export const refuse = () =>
  Promise.reject(new IoError(422, "Not allowed.", { data: { field: "title" } }));
