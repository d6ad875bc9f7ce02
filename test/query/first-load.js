/** A like of a row that is not loaded, and a first load that overlaps it. The schedules edit only rows that show. */
import { QueryClient } from "@tanstack/query-core";
import { create } from "marea";
import { collection, resource } from "marea/query";

/** Returns the likes that the list shows once its response has come, or `undefined` if it still waits. */
export async function likesAfterFirstLoad() {
  const client = new QueryClient();
  const list = resource(
    () => ({ queryKey: ["rows"], queryFn: async () => [{ id: 1, likes: 0 }] }),
    { client },
  );
  const rows = collection().in(list);
  const controller = create.controller(({ actions: { io, pending } }) => ({
    *like() {
      yield rows(1).produce((row) => (row.likes = pending(row.likes + 1)));
      yield* io(() => new Promise(() => {}));
    },
  }));
  const store = create.store({ model: {}, controller });
  store.dispatch(["like"]);
  const unsubscribe = list().subscribe(() => {});
  await new Promise((resolve) => setTimeout(resolve));
  const likes = list().data?.[0].likes;
  unsubscribe();
  store.dispose();
  client.clear();
  return likes;
}
