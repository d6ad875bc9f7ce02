/** An issue tracker on `marea/sync`, as one tab of one user runs it. */
import { utils } from "marea";
import { collection, resource } from "marea/query";
import { offline, rest, sync } from "marea/sync";

function restore({ id, uuid, signal }) {
  const headers = { "Idempotency-Key": uuid };
  return utils.json(fetch(`/issues/${id}/restore`, { method: "POST", headers, signal }));
}

export function start({ hasStorage }) {
  const list = resource(() => ({
    queryKey: ["issues"],
    queryFn: ({ signal }) => utils.json(fetch("/issues", { signal })),
  }));
  const issues = collection({ version: "version" }).in(list, { order: (a, b) => a.id - b.id });
  const db = sync(
    { issues: { rows: issues, server: { ...rest("/issues"), restore }, idType: Number } },
    { storage: hasStorage ? offline({ key: "user", version: 1 }) : undefined },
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
