/** An issue tracker on `marea/sync`, as one tab of one user runs it. */
import { create, utils } from "marea";
import { collection, resource } from "marea/query";
import { offline, rest, sync } from "marea/sync";

function post(path, { uuid, signal }) {
  const headers = { "Idempotency-Key": uuid };
  return utils.json(fetch(path, { method: "POST", headers, signal }));
}

const restore = (request) => post(`/issues/${request.id}/restore`, request);

const load = ({ signal }) => utils.json(fetch("/issues", { signal }));

async function find({ fields, signal }) {
  const rows = await load({ signal });
  return rows.find(({ name }) => name === fields.name);
}

/** `isPlain` is for a server with no versions and no idempotency keys. */
export function start({ hasStorage, isPlain }) {
  const list = resource(() => ({ queryKey: ["issues"], queryFn: load }));
  const issues = collection({ version: isPlain ? undefined : "version" });
  issues.in(list, { order: (a, b) => a.id - b.id });
  const server = { ...rest("/issues"), restore, find: isPlain ? find : undefined };
  const controller = create.controller(({ actions: { io } }) => ({
    *like(id) {
      yield issues(id).produce((issue) => issue.likes++);
      yield issues(id).confirm(yield* io((task) => post(`/issues/${id}/like`, task)));
    },
  }));
  const db = sync(
    { issues: { rows: issues, server, idType: Number } },
    { controller, storage: hasStorage ? offline({ key: "user", version: 1 }) : undefined },
  );
  const entry = list();
  void db.ready.then(() => entry.subscribe(() => {}));
  return {
    db,
    rows: () => entry.data ?? [],
    refetch: () => list.invalidate(),
    push: ({ row, isGone }) => (isGone ? issues.forget(row.id) : issues.receive(row)),
  };
}
